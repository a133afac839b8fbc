#pragma once

#include <functional>
#include <optional>

#include "stepping/TimeSchur_FieldNewton.hpp"

namespace TimeSchur::Details {

/// The simplified Newton iteration, on factors that are held from step to step and shared by the
/// lanes. Collective in space.
///
/// A matrix that has become far too large gives small updates, so those alone end no iteration. It
/// ends if, in every row,
///   |residual| <= goal (|M| size) / h,
/// which bounds the error whatever the matrix is. Stiff and algebraic rows cannot get there. They
/// pass once the updates put the error below the goal and their own residuals fall as fast as that
/// needs, or are round-off. The matrix of another step or lane cannot tell what round-off is, so
/// there the residual must also be harmless or have fallen far.
///
/// A matrix is renewed when it fails, or when the iterations beyond its fewest have cost as much as
/// a new one.
class ModifiedNewton {
 public:
  struct Matrix {
    MatrixKey key;
    double time;
    /// At the last evaluation, for each lane or for all; nothing if the model cannot make that.
    std::function<std::optional<SpatialInverse>(bool byLane)> linearize;
  };

  ModifiedNewton(SpatialModel& model, Index mostHeld);

  /// Forgets all matrices. `costs` are the model's.
  void reset(const SpatialCosts& costs);

  /// From what `guess` puts into `unknowns`, to a ten-thousandth of the relative `tolerance`. False
  /// if even a new matrix does not converge, or `mostHeld` is 0.
  bool solve(const StageEquations& equations, const Matrix& matrix,
             const std::function<void(double*)>& guess, double tolerance, double* unknowns);

 private:
  struct Held {
    SpatialInverse inverse;
    int fewestIterations = std::numeric_limits<int>::max();
    int excessIterations = 0;
    int uses = 0;
  };

  Held* renew(const Matrix& matrix);
  /// Whether a matrix for each lane would cost less than the iterations with the `shared` one.
  bool isFasterByLane(const Held& shared) const;
  /// Whether the iterations beyond its fewest have cost more than a new matrix.
  bool isStale(const Held& held, int stages) const;
  /// Of the rows of M and of the unknowns, which the test of convergence weighs against.
  void updateSizes(const StageEquations& equations, double t, bool hasNewMatrix);
  bool sizesStillHold(const StageEquations& equations) const;
  /// From the residual at hand. The number of solves, or 0 if it fails. `isOwnMatrix` says
  /// that `held` is of these very equations.
  int iterate(const StageEquations& equations, const Held& held, bool isOwnMatrix, double tolerance,
              double* unknowns);
  /// Also sets `largest_`. False if an unknown is not finite.
  bool subtractUpdate(const StageEquations& equations, double* unknowns);

  /// The largest relative size of the last update.
  double sizeOfUpdate(const StageEquations& equations, const double* unknowns) const;
  /// Whether `isSmall(zero, i, |residual|, size, ofRow)` holds for all entries, as forEachPack()
  /// visits them.
  template <class IsSmall>
  bool inAllRows(const StageEquations& equations, const double* unknowns,
                 const IsSmall& isSmall) const;
  /// What entry i and on are measured against.
  template <class Value>
  TIMESCHUR_INLINE Value sizeAt(const Value& zero, Index i, const Value& move) const;

  SpatialModel& model_;
  double floor_;  // of the sizes, as a fraction of the largest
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
  alignas(64) double largest_[fieldLanes] = {};  // move in each lane, or entry of a field
};

}  // namespace TimeSchur::Details
