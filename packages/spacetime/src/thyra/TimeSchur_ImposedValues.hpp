#pragma once

#include <vector>

#include "thyra/TimeSchur_ModelCalls.hpp"

namespace TimeSchur::Details {

/// The unknowns on which a model imposes a value g(t) by writing it into x, with zero for their
/// residual. That works in Tempus, whose x is the solution itself. Here each gets an equation:
///   x(i) - g = 0    if the stepper solves constraints, and otherwise
///   x_dot(i) = 0,   which serves only while x(i) = g.
/// The model's own rows of W are replaced to match. All is collective in space.
class ImposedValues {
 public:
  explicit ImposedValues(Communicator comm) : comm_(std::move(comm)) {}

  /// Finds them by moving x either way from `start`. Throws UnfitModel.
  void find(ModelCalls& calls, const FieldPoint& start, bool asConstraints);

  bool exist() const { return existAnywhere_; }

  /// Puts their equations into `residual`, a lane of F, right after the call that gave `f`. Throws
  /// UnfitModel if the model has written into x in a way that these do not describe.
  void correctResidual(ModelCalls& calls, const std::vector<double>& f, const FieldPoint& point,
                       int lane, double* residual) const;

  // For alpha dF/dx_dot + beta dF/dx.
  SparseMatrix corrected(const SparseMatrix& whole, double alpha, double beta) const;
  SpatialOperator corrected(SpatialOperator matrix, double alpha, double beta) const;
  /// `solve` inverts the model's own `matrix`.
  SpatialOperator correctedInverse(SpatialOperator solve, const SpatialOperator& matrix,
                                   double alpha, double beta) const;

 private:
  double diagonal(double alpha, double beta) const { return areConstraints_ ? beta : alpha; }

  Communicator comm_;
  bool areConstraints_ = false;
  bool existAnywhere_ = false;
  std::vector<double> first_;      // the values that were imposed at the start
  std::vector<double> isImposed_;  // 1 or 0, for this rank's unknowns
};

}  // namespace TimeSchur::Details
