#pragma once

#include <vector>

#include "steppers/TimeSchur_Clock.hpp"
#include "stepping/TimeSchur_StepTangent.hpp"

namespace TimeSchur::Details {

/// Takes steps of a large model. Collective in space.
class FieldStepper {
 public:
  FieldStepper(SpatialModel& model, const Krylov& krylov, double tolerance)
      : model_(model), krylov_(krylov), tolerance_(tolerance) {}

  /// Advances a state by each of `clocks`. There are several only for a constant linear model,
  /// whose solves then take them as the columns of one multivector. `points`, if given, gets the
  /// stages of the first. Passes on what the model throws.
  StepFailure take(const StepRule& rule, const std::vector<Clock<double>>& clocks, double* states,
                   std::vector<StagePoint>* points);

 private:
  void solveStage(const StepRule& rule, int stage, const std::vector<Clock<double>>& clocks,
                  const double* start, const double* guess, double* increments,
                  std::vector<StagePoint>* points);
  void solveCoupled(const StepRule& rule, const Clock<double>& clock, const double* start,
                    double* increments, Index stride, std::vector<StagePoint>* points);

  SpatialModel& model_;
  const Krylov& krylov_;
  double tolerance_;
  // Of the step at hand: see StepRule::sharesOfFirstStage.
  std::vector<double> shares_;
  std::vector<double> firstResidual_;
};

}  // namespace TimeSchur::Details
