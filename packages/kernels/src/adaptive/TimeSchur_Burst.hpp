#pragma once

#include "adaptive/TimeSchur_StepController.hpp"
#include "grid/TimeSchur_Switches.hpp"
#include "steppers/TimeSchur_StageOptions.hpp"

namespace TimeSchur::Details {

/// The time and the step size control of one subdomain.
struct Lane {
  double t = 0;
  double end = 0;  ///< It stops here, exactly.
  StepController::Memory<double> control{0};

  // What the last burst did.
  int steps = 0;
  int attempts = 0;         ///< Steps accepted or rejected.
  int switches = 0;         ///< Steps that ended on one.
  double largestError = 0;  ///< Of the accepted steps.
  double stiffness = 0;     ///< The sum over them of h times the spectral radius of df/du.
  bool isStuck = false;     ///< Even the shortest step was rejected.
};

/// A request for a few adaptive steps in each of several lanes. Between bursts the caller may
/// regroup the lanes, compare their states or change their method.
///
/// Arrays hold one item for each lane and live in MemorySpace.
struct Burst {
  Index count = 0;
  int mostSteps = 0;  ///< Rejected ones included.
  StepTolerances tolerances;
  double longestStep = 0;
  Switches switches;
  double direction = 1;  ///< As in Sweep.
  StageOptions stageOptions;

  Lane* lanes = nullptr;
  double* states = nullptr;  ///< At Lane::t, before and after.
  /// The largest size of each component within the burst, and the least that it kept for a whole
  /// step.
  double* peaks = nullptr;
  double* troughs = nullptr;
  /// Optional: for each of up to `mostSteps` accepted steps, the time and then the state.
  double* points = nullptr;
};

}  // namespace TimeSchur::Details
