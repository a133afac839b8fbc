#pragma once

#include "steppers/TimeSchur_StageModes.hpp"

namespace TimeSchur::Details {

enum class Tangent {
  None,
  Newton,  ///< The derivative of the end state by the start state.
  Picard,  ///< The same with the model's splitting in place of its Jacobian.
};

enum class StepFailure { None, NotFinite, Singular, NotConverged, SpatialSolver, RoundOff };

/// How implicit stages are solved.
struct StageOptions {
  /// Newton stops after an update below this fraction of each component. It converges
  /// quadratically, so the error left is near the square of that.
  double tolerance = 1e-9;
  /// Optional: the size that each component has had, for when round-off in f hides the root.
  const double* magnitudes = nullptr;
  /// The M of M u' = f by rows, unless it is the identity; and its inverse, for explicit stages.
  const double* mass = nullptr;
  const double* inverseMass = nullptr;
  bool isLinear = false;  ///< So that the first update is exact.
  /// Optional, for long steps without a tangent: coupled stages then try PackedStages first.
  const StageModes* modes = nullptr;
  bool freezesConditions = false;  ///< Each step keeps those of its start; see ConditionCounts.
};

}  // namespace TimeSchur::Details
