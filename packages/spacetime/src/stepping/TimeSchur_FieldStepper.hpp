#pragma once

#include <functional>
#include <vector>

#include "steppers/TimeSchur_Clock.hpp"
#include "stepping/TimeSchur_FieldNewton.hpp"
#include "stepping/TimeSchur_StageGuess.hpp"
#include "stepping/TimeSchur_StepTangent.hpp"

namespace TimeSchur::Details {

/// Takes steps of a large model, and carries matrices and guesses from one to the next. Collective
/// in space.
class FieldStepper {
 public:
  struct Step {
    const StepRule& rule;
    const std::vector<Clock<double>>& clocks;  ///< One, or one for each of fieldLanes lanes.
    double tolerance;
    /// Unless empty, gets each stage once it is solved.
    const std::function<void(const FieldPoint&)>& visit;

    int lanes() const { return static_cast<int>(clocks.size()); }
  };

  /// `krylov` is on the ranks in space.
  FieldStepper(SpatialModel& model, const Krylov& krylov, Index mostHeld)
      : model_(model), krylov_(krylov), newton_(model, mostHeld) {}

  /// Forgets the matrices and the guesses. `costs` are the model's.
  void reset(const SpatialCosts& costs);

  /// Advances interleaved `states`. Of the failures only RoundOff changes them, and lanes that fail
  /// together may succeed alone. Passes on what the model throws.
  StepFailure take(const Step& step, double* states);

 private:
  /// With the times of `stage`, until the next call.
  FieldPoint pointOf(const Step& step, int stage, const double* x, const double* xDot, double rate);
  Index entriesOf(const Step& step) const { return Index{model_.size()} * step.lanes(); }

  // Stages that are solved one after another.
  void evaluateFirstStage(const Step& step, const double* start, double* increments);
  bool solveLinearStage(const Step& step, int stage, const double* start, double* increments);
  void iterateStage(const Step& step, int stage, const double* start, const double* guess,
                    double* increments);

  // Stages that are solved together. x_ holds the states of all, and xDot_ their slopes.
  void solveCoupled(const Step& step, const double* start, double* increments);
  FieldPoint coupledPoint(const Step& step, int stage);
  void moveCoupledStages(const Step& step, const double* start, const double* slopes);
  /// Newton's exact matrix, with a Jacobian for each stage. For one lane.
  SpatialInverse inverseAtEachStage(const Step& step);

  SpatialModel& model_;
  const Krylov& krylov_;
  FieldNewton newton_;
  std::array<StageTrend, Scheme::maxStages> trends_;
  SlopePolynomial polynomial_;

  // Of the step at hand.
  std::vector<double> shares_;  // see StepRule::sharesOfFirstStage
  FieldArray firstForce_, x_, xDot_, sums_;
  double times_[fieldLanes] = {};
};

}  // namespace TimeSchur::Details
