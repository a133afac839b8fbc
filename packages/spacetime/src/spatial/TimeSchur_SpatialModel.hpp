#pragma once

#include <Thyra_LinearOpWithSolveFactoryBase.hpp>
#include <Thyra_ModelEvaluator.hpp>
#include <map>
#include <vector>

#include "model/TimeSchur_Work.hpp"
#include "spatial/TimeSchur_SpatialOperator.hpp"
#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// Where a field is evaluated. The arrays hold this rank's entries.
struct FieldPoint {
  double t = 0;
  const double* x = nullptr;
  const double* xDot = nullptr;
  double stepSize = 0;
  int stage = 0;
};

/// A Thyra::ModelEvaluator as F(x_dot, x, t) = 0 on plain arrays; an explicit one has
/// F = x_dot - f(x, t). Calls are collective in space, and throw on all of those ranks or on none.
class SpatialModel {
 public:
  /// Throws InvalidInput. With `isConstant`, each matrix is made once, up to `mostStored` of them.
  /// With the `direction` -1 it is -F(-x_dot, x, -t), the model backward in time.
  SpatialModel(Teuchos::RCP<const Thyra::ModelEvaluator<double>> model, Communicator comm,
               const Teuchos::ParameterList& stratimikos, bool isConstant, Index mostStored,
               double direction = 1);

  const Communicator& comm() const { return comm_; }
  int size() const { return size_; }
  bool isExplicit() const { return isExplicit_; }
  bool isConstant() const { return isConstant_; }
  bool hasConstantMass() const { return isConstant_ || isExplicit_; }
  bool hasJacobian() const { return hasOperator_ || hasSolver_; }
  /// Whether every matrix and solver made so far can be transposed.
  bool transposes() const { return transposes_; }
  /// Runs `action`, which takes `steps` steps, and returns those with its solves and
  /// factorizations.
  template <class Action>
  Work measure(Index steps, const Action& action) const {
    const Work before = work_;
    action();
    return {steps, work_.solves - before.solves, work_.factorizations - before.factorizations};
  }

  void residual(const FieldPoint& point, double* result);
  /// dF/dx_dot and dF/dx
  SpatialOperator mass(const FieldPoint& point);
  SpatialOperator stiffness(const FieldPoint& point);
  /// inv(alpha dF/dx_dot + beta dF/dx), for beta 0 or 1. It and its use throw SpatialSolveFailure.
  SpatialInverse inverse(const FieldPoint& point, double alpha, double beta);

 private:
  using Arguments = Thyra::ModelEvaluatorBase;
  using Matrix = Teuchos::RCP<const Thyra::LinearOpBase<double>>;
  using Solver = Teuchos::RCP<const Thyra::LinearOpWithSolveBase<double>>;
  using Vectors = Teuchos::RCP<Thyra::MultiVectorBase<double>>;
  struct Scratch {
    Vectors domain;
    Vectors range;
  };

  void evaluate(const FieldPoint& point, double alpha, double beta,
                const Arguments::OutArgs<double>& results);
  Matrix matrixAt(const FieldPoint& point, double alpha, double beta);
  Solver ownSolverAt(const FieldPoint& point, double alpha, double beta);
  SpatialInverse factor(const FieldPoint& point, double alpha, double beta);
  /// A solver that is not `isDirect` may stop on a norm of the residual.
  SpatialInverse checked(SpatialOperator inverse, const Matrix& matrix, bool isDirect);
  /// Counts the solves, and has the ranks agree on a failure.
  SpatialOperator watched(SpatialOperator inverse);
  SpatialOperator derivative(const FieldPoint& point, double alpha, double beta);
  SpatialOperator applying(const Matrix& matrix, double factor);
  SpatialOperator solving(const Solver& solver);
  SpatialOperator identity(double factor) const;
  const Scratch& scratch(int columns);

  Teuchos::RCP<const Thyra::ModelEvaluator<double>> model_;
  Communicator comm_;
  Arguments::InArgs<double> inputs_;
  Arguments::OutArgs<double> noResults_;
  int size_;
  bool isExplicit_;
  bool isConstant_;
  bool hasOperator_;
  bool hasSolver_;
  bool transposes_ = true;
  Index mostStored_;
  double direction_;
  Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> factory_;  // null: the model's W
  Teuchos::RCP<Thyra::VectorBase<double>> x_, xDot_, f_;
  std::map<int, Scratch> scratch_;
  SpatialOperator mass_, stiffness_;           // of a constant model
  std::map<double, SpatialInverse> inverses_;  // the same, by alpha
  Work work_;
};

}  // namespace TimeSchur::Details
