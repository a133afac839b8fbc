#pragma once

#include <Thyra_LinearOpWithSolveFactoryBase.hpp>
#include <Thyra_ModelEvaluator.hpp>
#include <map>

#include "spatial/TimeSchur_SpatialModel.hpp"

namespace TimeSchur::Details {

/// A Thyra::ModelEvaluator as a SpatialModel; an explicit one has F = x_dot - f(x, t). It evaluates
/// one lane after the other. Where its solver would be KLU2, DirectSolver takes its place.
class ThyraModel : public SpatialModel {
 public:
  /// Collective in space. Throws InvalidInput. With the `direction` -1 it is -F(-x_dot, x, -t), the
  /// model backward in time.
  ThyraModel(Teuchos::RCP<const Thyra::ModelEvaluator<double>> model, const Communicator& comm,
             const Teuchos::ParameterList& stratimikos, bool isConstant, Index mostStored,
             double direction = 1);

  bool transposes() const override { return transposes_; }
  std::optional<SpatialCosts> beginSolve(const FieldPoint& start) override;
  void residual(const FieldPoint& point, double* result) override;

 private:
  using Arguments = Thyra::ModelEvaluatorBase;
  using Matrix = Teuchos::RCP<const Thyra::LinearOpBase<double>>;
  using Solver = Teuchos::RCP<const Thyra::LinearOpWithSolveBase<double>>;
  using Vectors = Teuchos::RCP<Thyra::MultiVectorBase<double>>;
  struct Scratch {
    Vectors domain;
    Vectors range;
  };

  SpatialOperator derivative(const FieldPoint& point, double alpha, double beta) override;
  std::optional<SparseMatrix> wholeMatrix(const FieldPoint& point, double alpha,
                                          double beta) override;
  SpatialInverse ownInverse(const FieldPoint& point, double alpha, double beta) override;

  /// The parameters stay at their nominal values.
  void readParameters();
  void evaluate(const FieldPoint& point, int lane, double alpha, double beta,
                const Arguments::OutArgs<double>& results);
  Matrix matrixAt(const FieldPoint& point, double alpha, double beta);
  Solver ownSolverAt(const FieldPoint& point, double alpha, double beta);
  /// Such a solver may stop on a norm of the residual.
  SpatialInverse checked(const Solver& solver, const Matrix& matrix);
  SpatialOperator applying(const Matrix& matrix, double factor);
  SpatialOperator solving(const Solver& solver);
  const Scratch& scratch(int columns);

  Teuchos::RCP<const Thyra::ModelEvaluator<double>> model_;
  Arguments::InArgs<double> inputs_;
  Arguments::OutArgs<double> noResults_;
  bool hasOperator_;
  bool isDirect_ = false;
  bool transposes_ = true;
  double direction_;
  Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>> factory_;  // null: the model's W
  Teuchos::RCP<Thyra::VectorBase<double>> x_, xDot_, f_;
  std::vector<double> lane_;
  std::map<int, Scratch> scratch_;
};

}  // namespace TimeSchur::Details
