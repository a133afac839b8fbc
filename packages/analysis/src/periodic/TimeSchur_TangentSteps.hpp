#pragma once

// Error control sees the solution alone, so its steps may be too long for the tangents: where the
// solution is at rest, or across the jump of a relaxation oscillation. All is collective, is about
// the map's shot, and throws on all ranks.

#include "periodic/TimeSchur_PeriodMap.hpp"

namespace TimeSchur::Details {

/// Limits the steps of a small model to 1 / omega, for the highest frequency omega of a mode that
/// lasts through a period. Turns to Radau IIA if explicit steps blow up a stiff mode.
void resolveUnexcitedModes(PeriodMap& map);

struct TangentError {
  double relative = 0;     ///< The last change of M v.
  bool wasCoarse = false;  ///< The steps before the first halving were too long.

  bool isSmall() const { return relative <= 1e-3; }
};

/// Halves the steps until M v stays as it is, for some v. The model and the shot keep the last.
TangentError refineSteps(PeriodMap& map);

/// Whether M v differs from the differences of Phi, as it does where f jumps at a condition on the
/// state: the time of that jump moves with the start, and no derivative of f shows it.
bool tangentsMissJumps(PeriodMap& map);
/// From here on M comes from those differences, of solves that are accurate enough for them.
void takeDifferences(PeriodMap& map);

}  // namespace TimeSchur::Details
