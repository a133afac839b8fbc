#pragma once

#include <Thyra_LinearOpWithSolveFactoryBase.hpp>

#include "krylov/TimeSchur_Krylov.hpp"
#include "thyra/TimeSchur_ImposedValues.hpp"
#include "thyra/TimeSchur_ThyraOperators.hpp"

namespace TimeSchur::Details {

/// A Thyra::ModelEvaluator as a SpatialModel; an explicit one has F = x_dot - f(x, t). It evaluates
/// one lane after the other, and asks for matrices as NOX does: W_op, then the factory's solver.
class ThyraModel : public SpatialModel {
 public:
  struct Options {
    Teuchos::ParameterList stratimikos = {};
    bool isConstant = false;
    Index mostStored = 0;
    double direction = 1;  ///< With -1 it is -F(-x_dot, x, -t), the model backward in time.
    bool stepsExplicitly = false;
    bool solvesConstraints = true;  ///< Of the stepper.
  };

  /// Collective in space. Throws InvalidInput.
  ThyraModel(const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
             const Communicator& comm, Options options);

  /// After inspect(): whether dF/dx is the model's, or else comes from differences.
  bool hasOwnJacobian() const { return source_ != Source::Differences; }

  bool imposesValues() const { return imposed_.exist(); }
  ModelCalls& calls() { return calls_; }

  bool transposes() const override { return operators_.transposes(); }
  void inspect(const FieldPoint& start) override;
  std::optional<SpatialCosts> beginSolve(const FieldPoint& start) override;
  void residual(const FieldPoint& point, double* result) override;

 private:
  using Arguments = Thyra::ModelEvaluatorBase;
  using Matrix = ThyraOperators::Matrix;
  using Solver = ThyraOperators::Solver;
  using Preconditioner = Teuchos::RCP<const Thyra::PreconditionerBase<double>>;
  /// Of the Jacobians: W_op, W, or neither.
  enum class Source { Operator, Solver, Differences };

  SpatialOperator derivative(const FieldPoint& point, double alpha, double beta) override;
  std::optional<SparseMatrix> wholeMatrix(const FieldPoint& point, double alpha,
                                          double beta) override;
  SpatialInverse ownInverse(const FieldPoint& point, double alpha, double beta) override;

  /// For a model that takes x_dot: whether its f is all the same that of x_dot = f(x, t).
  bool followsExplicitConvention(const FieldPoint& start);
  /// Sets `factory_` and `isDirect_`. Throws UnfitModel.
  void chooseSolver(const FieldPoint& start);

  Matrix matrixAt(const FieldPoint& point, double alpha, double beta);
  Solver ownSolverAt(const FieldPoint& point, double alpha, double beta);
  /// The model's W_prec; null if it has none for this matrix.
  Preconditioner preconditionerAt(const FieldPoint& point, double alpha, double beta);
  Solver factorySolverAt(const FieldPoint& point, double alpha, double beta, const Matrix& matrix);
  /// `solve` inverts the model's `product`, and may stop on a norm of the residual.
  SpatialInverse checked(const SpatialOperator& solve, const SpatialOperator& product, double alpha,
                         double beta);

  Options options_;
  ModelCalls calls_;
  ImposedValues imposed_;
  ThyraOperators operators_;
  Source offered_;
  Source source_;
  bool hasPreconditioner_;
  /// From the Stratimikos list, or else the model's; null if there is neither.
  Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> givenFactory_;
  // For W_op: DirectSolver, or else this factory, or else GMRES.
  bool isDirect_ = false;
  Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> factory_;
  std::optional<Krylov> gmres_;
};

}  // namespace TimeSchur::Details
