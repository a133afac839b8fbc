#pragma once

#include <memory>
#include <vector>

#include "krylov/TimeSchur_Krylov.hpp"
#include "spatial/TimeSchur_SpatialModel.hpp"
#include "stepping/TimeSchur_StepRule.hpp"

namespace TimeSchur::Details {

/// The matrices of one step, linearized at its stages.
class StepTangent {
 public:
  /// `points` has one for each stage, or one for all. `krylov` is on the ranks in space.
  StepTangent(SpatialModel& model, const Krylov& krylov, const StepRule& rule,
              const std::vector<StagePoint>& points);

  /// states = Phi states, or Phi' states, in interleaved lanes.
  void apply(double* states, int lanes, bool transposed) const;

  /// x = inv(S) x for the matrix of coupled stages in their slopes,
  /// S(i, j) = delta(i, j) dF/dx_dot(i) + h a(i, j) dF/dx(i).
  void solveCoupled(double* x, int lanes, bool transposed) const;
  const RowSizes& rowSizes() const { return stages_[0].inverse.rowSizes; }

 private:
  struct Matrices {
    SpatialOperator mass, stiffness;
    SpatialInverse inverse;
  };

  void applyStage(int stage, double* start, double* increments, int lanes, bool transposed) const;
  void applyShared(int stage, double* start, double* increments, int lanes, bool transposed,
                   FieldArray& first) const;
  void applyCoupled(double* start, double* increments, int lanes, bool transposed) const;
  void iterateCoupled(double* x, bool transposed) const;
  void multiplyCoupled(const double* x, double* y, bool transposed) const;

  const Communicator& comm_;
  const Krylov& krylov_;
  StepRule rule_;
  int size_;
  bool invertsStages_ = false;  // The first inverse is that of all coupled stages at one point.
  bool isUniform_ = false;      // All stages have the same matrices.
  std::vector<Matrices> stages_;
  std::vector<double> shares_;  // of the first stage
};

/// y(i) = sum_j h a(i, j) x(j), or the same with a(j, i), for stages of `size` entries.
void mixStages(const StepRule& rule, Index size, const double* x, double* y, bool transposed);

}  // namespace TimeSchur::Details
