#pragma once

#include <memory>

#include "sparse/TimeSchur_SparseFunction.hpp"
#include "spatial/TimeSchur_SpatialModel.hpp"

namespace TimeSchur::Details {

/// M u' = f(t, u) on one rank.
struct SparseEquations {
  int size = 0;
  std::shared_ptr<SparseFunction> function;
  std::optional<SparseMatrix> mass;  ///< The identity if there is none.
  bool isField = false;              ///< Or else each unknown may have its own units.
};

/// SparseEquations as F = M x_dot - f(t, x), which is evaluated and solved with in lanes.
class FunctionModel : public SpatialModel {
 public:
  /// `isConstant` is the user's claim. With the `direction` -1 the model runs backward in time.
  FunctionModel(SparseEquations equations, const Communicator& comm, bool isConstant,
                Index mostStored, double direction);

  std::optional<SpatialCosts> beginSolve(const FieldPoint& start) override;
  void residual(const FieldPoint& point, double* result) override;
  void force(const FieldPoint& point, double* result) override;
  bool findTermSizes(double stepSize, const double* x, double* sizes, int lanes) const override;

  /// To these shares of the norm's floor, for the rest of the solve.
  void lowerFloors(const std::vector<double>& shares);
  /// As SparseFunction::freeze().
  void freeze(double t, const double* u) const { function_->freeze(direction_ * t, u); }

  /// dF/dx
  const SparseMatrix& stiffnessAt(const FieldPoint& point);

 private:
  SpatialOperator derivative(const FieldPoint& point, double alpha, double beta) override;
  std::optional<SparseMatrix> wholeMatrix(const FieldPoint& point, double alpha,
                                          double beta) override;
  /// f at the user's time.
  void evaluate(const FieldPoint& point, double* f) const;

  std::shared_ptr<SparseFunction> function_;
  SparseMatrix mass_;
  bool isField_;
  double direction_;
  SparseMatrix stiffness_;  // the latest
  std::vector<double> floors_;
};

}  // namespace TimeSchur::Details
