#pragma once

#include "floquet/TimeSchur_Eigenvalues.hpp"
#include "periodic/TimeSchur_PeriodMap.hpp"

namespace TimeSchur::Details {

struct Floquet {
  Multipliers multipliers = {};  ///< In the order of PeriodicResult.
  double error = 0;              ///< About that of a multiplier near the unit circle.
  std::string warning = {};      ///< Why they are not to be trusted; empty if they are.
};

/// Whether the model is large and constant, with symmetric matrices. Then its leading multipliers
/// are those of its slowest modes, which are found without steps. Collective.
bool hasRealModes(PeriodMap& map);

/// The eigenvalues of the monodromy matrix at the map's shot: all of a small model, and the leading
/// ones of a large model. Collective; throws on all ranks.
Floquet floquetMultipliers(PeriodMap& map);

}  // namespace TimeSchur::Details
