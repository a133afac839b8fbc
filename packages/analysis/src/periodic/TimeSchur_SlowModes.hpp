#pragma once

#include "periodic/TimeSchur_PeriodMap.hpp"

namespace TimeSchur::Details {

/// Preconditions I - M for a large model, whose matrices at the end of the shot are B = dF/dx_dot
/// and K = dF/dx. A mode with K v = lambda B v has the multiplier mu = exp(-z), z = lambda T, and
///
///   1 / (1 - mu) = 1 / z + g(z),  where g rises from 1/2 to 1.
///
/// So the modes that barely decay are all in 1 / z, which is one solve with K. For g it takes 1,
/// which is within 30% for any mesh and any steps. A constant model gets g itself, from its steps
/// on a Krylov space. Collective in space.
class SlowModes {
 public:
  using Values = std::vector<double>;

  /// `map` has a spatial model, and must outlive this. g need be no better than `tolerance`.
  SlowModes(const PeriodMap& map, double tolerance);

  /// About inv(I - M) b, or its transpose.
  Values apply(const Values& b, bool transposed);
  /// Whether K has proved singular.
  bool isSingular() const { return isSingular_; }

  /// inv(shift B + T K) B, whose eigenvalues are 1 / (shift + z). Throws SpatialSolveFailure.
  SpatialOperator shiftedInverse(double shift) const;

 private:
  /// g(z) b for a constant model.
  Values smoothPart(const Values& b, bool transposed);

  const PeriodMap& map_;
  SpatialModel& model_;
  double tolerance_;
  StagePoint point_;
  SpatialOperator slow_, fast_;
  bool isSingular_ = false;
};

}  // namespace TimeSchur::Details
