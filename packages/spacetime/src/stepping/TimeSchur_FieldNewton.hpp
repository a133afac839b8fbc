#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "spatial/TimeSchur_SpatialModel.hpp"
#include "sweeps/TimeSchur_Sweep.hpp"

namespace TimeSchur::Details {

/// The matrix that Newton's method asks for.
enum class NewtonMatrix {
  Shared,  ///< One Jacobian for all lanes and stages.
  ByLane,  ///< One for each lane.
  Exact,
};

/// The equations for the unknowns y of one stage, or of several that follow each other.
struct StageEquations {
  int stages() const { return std::max(key.stages, 1); }
  int lanes() const { return key.lanes; }
  /// The h of their matrix M / h + K.
  double duration() const { return key.stepSize; }

  MatrixKey key;
  double time;
  const double* start;  ///< The state that they set out from.
  double scale;         ///< Turns an unknown into a change of the state.
  double tolerance;     ///< Relative. The iteration goes to a ten-thousandth of it.
  std::function<void(const double* y, double* residual)> evaluate;
  /// At the last evaluation; nothing if the model cannot make that matrix.
  std::function<std::optional<SpatialInverse>(NewtonMatrix)> linearize;
  std::function<void(double* y)> guess;
};

/// Newton's method for the stages of a large model. Collective in space.
///
/// The simplified iteration starts from the guess, on factors that are held from step to step and
/// shared by the lanes. They are renewed when they fail, or when the iterations beyond their fewest
/// have cost as much as new ones. If new ones fail too, the full iteration starts from y = 0, and
/// renews its matrix until the updates are small and shrink fast.
///
/// A matrix that is far too large gives small updates, so those alone end no iteration. It ends if
///  - |residual| <= goal (|M| size) / h in every row, which bounds the error whatever the matrix
///  is;
///  - or the model is constant, and the residual has fallen by the tolerance;
///  - or the updates put the error below the goal, and the residual bears them out. Only this ends
///    stiff and algebraic rows. The older the matrix, the more it takes: see residualAgrees().
class FieldNewton {
 public:
  struct Outcome {
    StepFailure failure;
    bool isFromGuess;  ///< The simplified iteration has converged.
  };

  /// With `mostHeld` 0, or a constant model, there is only the full iteration.
  FieldNewton(SpatialModel& model, Index mostHeld);

  /// Forgets all matrices. `costs` are the model's.
  void reset(const SpatialCosts& costs);

  /// Throws UnfitModel, and passes on what the model throws.
  Outcome solve(const StageEquations& equations, double* unknowns);

 private:
  struct Held {
    SpatialInverse inverse;  // without `apply` until it is made
    int fewestIterations = std::numeric_limits<int>::max();
    int excessIterations = 0;
    int uses = 0;
  };
  class Iteration;

  bool solveSimplified(const StageEquations& equations, double* unknowns);
  /// Null if there is none, or a new one would cost less.
  Held* heldFor(const StageEquations& equations);
  /// Of the unknowns' terms, which the stopping test weighs against.
  void updateSizes(const StageEquations& equations, bool hasNewMatrix);
  bool sizesStillHold(const StageEquations& equations) const;

  SpatialModel& model_;
  bool holdsAny_;
  MatrixCache<Held> held_;
  SpatialCosts costs_;
  bool factorsByLane_ = false;
  std::optional<std::vector<double>> massSizes_;  // of the rows, of which a rank may have none
  FieldArray residual_, lastResidual_, firstResidual_, update_;
  FieldArray sizes_;       // of each unknown's terms
  bool hasSizes_ = false;  // as a field has not
  FieldArray sizedState_;  // from which they were found
  double sizedStep_ = 0;
};

/// The largest of `length` entries in each lane; infinite if one is not finite.
std::vector<double> laneNorms(const Communicator& comm, const double* values, Index length,
                              int lanes);

}  // namespace TimeSchur::Details
