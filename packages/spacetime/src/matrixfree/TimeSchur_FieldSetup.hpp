#pragma once

// Checks a large model against its parameters, and chooses the solver in time.

#include "model/TimeSchur_Costs.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// How a large model's unknowns are spread over the ranks in space.
struct FieldShape {
  static FieldShape onOneRank(int size) { return {size, size, size}; }

  int size = 0;           ///< On this rank.
  Index largestPart = 0;  ///< On any rank.
  Index unknowns = 0;     ///< On all of them.
};

/// The factorizations that a rank may keep.
Index mostStoredFor(const Settings& settings, const FieldShape& shape);

/// readSettings(), with the checks that hold for every large model.
Settings readFieldSettings(const Teuchos::ParameterList& parameters, const Communicator& comm);

/// Whether the Schur complement of states with `width` entries in all is to be assembled, given
/// that they are few enough. Throws InvalidInput if the settings ask for that and it does not fit.
bool assemblesSchurComplement(const Settings& settings, const Costs& costs, Index width, int ranks);

}  // namespace TimeSchur::Details
