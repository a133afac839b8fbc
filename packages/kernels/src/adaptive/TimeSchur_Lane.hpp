#pragma once

#include "adaptive/TimeSchur_StepController.hpp"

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

}  // namespace TimeSchur::Details
