#include "spatial/TimeSchur_SpatialModel.hpp"

#include <Thyra_DefaultAddedLinearOp.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <algorithm>
#include <utility>

#include "TimeSchur_InvalidInput.hpp"
#include "spatial/TimeSchur_LocalEntries.hpp"
#include "spatial/TimeSchur_RowSizes.hpp"
#include "spatial/TimeSchur_SerialInverse.hpp"
#include "spatial/TimeSchur_SpatialSolvers.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

// Step sizes this close differ by the round-off of their times.
constexpr double sameStep = 1e-10;

}  // namespace

SpatialModel::SpatialModel(Teuchos::RCP<const Thyra::ModelEvaluator<double>> model,
                           Communicator comm, const Teuchos::ParameterList& stratimikos,
                           bool isConstant, Index mostStored, double direction)
    : model_(std::move(model)),
      comm_(std::move(comm)),
      inputs_(model_->createInArgs()),
      noResults_(model_->createOutArgs()),
      size_(localSize(*model_->get_x_space())),
      isExplicit_(!inputs_.supports(Arguments::IN_ARG_x_dot)),
      isConstant_(isConstant),
      hasOperator_(noResults_.supports(Arguments::OUT_ARG_W_op)),
      hasSolver_(noResults_.supports(Arguments::OUT_ARG_W) && !isExplicit_),
      mostStored_(std::max<Index>(mostStored, 1)),
      direction_(direction) {
  if (!inputs_.supports(Arguments::IN_ARG_x) || !noResults_.supports(Arguments::OUT_ARG_f)) {
    throw InvalidInput("The model must take x and give f.");
  }
  if (localSize(*model_->get_f_space()) != size_) {
    throw InvalidInput("The model's x and f must have the same number of entries on each rank.");
  }
  if (!isExplicit_ && !(hasJacobian() && inputs_.supports(Arguments::IN_ARG_alpha) &&
                        inputs_.supports(Arguments::IN_ARG_beta))) {
    throw InvalidInput(
        "A model that takes x_dot must also take alpha and beta, and give W_op or W.");
  }
  if (stratimikos.numParams() > 0 && !hasOperator_) {
    throw InvalidInput("\"Linear Solver/Stratimikos\" needs a model that gives W_op.");
  }
  if (hasOperator_ && stratimikos.numParams() == 0 && !hasSolver_)
    factory_ = model_->get_W_factory();
  if (hasOperator_ && factory_.is_null() && (stratimikos.numParams() > 0 || !hasSolver_))
    factory_ = stratimikosFactory(stratimikos);

  // The parameters stay at their nominal values.
  const Arguments::InArgs<double> nominal = model_->getNominalValues();
  for (int l = 0; l < std::min(inputs_.Np(), nominal.Np()); ++l) inputs_.set_p(l, nominal.get_p(l));
  x_ = Thyra::createMember(model_->get_x_space());
  xDot_ = Thyra::createMember(model_->get_x_space());
  f_ = Thyra::createMember(model_->get_f_space());
  inputs_.set_x(x_);
  if (!isExplicit_) inputs_.set_x_dot(xDot_);
}

void SpatialModel::evaluate(const FieldPoint& point, double alpha, double beta,
                            const Arguments::OutArgs<double>& results) {
  copyIn(point.x, *x_);
  if (!isExplicit_) copyIn(point.xDot, *xDot_);
  if (!isExplicit_ && direction_ < 0) xDot_->scale(-1);
  if (inputs_.supports(Arguments::IN_ARG_t)) inputs_.set_t(direction_ * point.t);
  if (inputs_.supports(Arguments::IN_ARG_alpha)) inputs_.set_alpha(alpha);
  if (inputs_.supports(Arguments::IN_ARG_beta))
    inputs_.set_beta(isExplicit_ ? beta : direction_ * beta);
  if (inputs_.supports(Arguments::IN_ARG_step_size))
    inputs_.set_step_size(direction_ * point.stepSize);
  if (inputs_.supports(Arguments::IN_ARG_stage_number)) inputs_.set_stage_number(point.stage);
  const std::string error =
      comm_.firstMessageInSpace(messageOf([&] { model_->evalModel(inputs_, results); }));
  if (!error.empty()) throw std::runtime_error(error);
}

void SpatialModel::residual(const FieldPoint& point, double* result) {
  Arguments::OutArgs<double> results = model_->createOutArgs();
  results.set_f(f_);
  evaluate(point, 0, 1, results);
  if (direction_ < 0) f_->scale(-1);
  copyOut(*f_, result);
  for (int i = 0; isExplicit_ && i < size_; ++i) result[i] = point.xDot[i] - result[i];
  if (results.isFailed()) std::fill_n(result, size_, notANumber);
}

SpatialModel::Matrix SpatialModel::matrixAt(const FieldPoint& point, double alpha, double beta) {
  Arguments::OutArgs<double> results = model_->createOutArgs();
  results.set_W_op(model_->create_W_op());
  evaluate(point, alpha, beta, results);
  return results.get_W_op();
}

SpatialModel::Solver SpatialModel::ownSolverAt(const FieldPoint& point, double alpha, double beta) {
  ++work_.factorizations;
  Arguments::OutArgs<double> results = model_->createOutArgs();
  results.set_W(model_->create_W());
  evaluate(point, alpha, beta, results);
  return results.get_W();
}

SpatialInverse SpatialModel::factor(const FieldPoint& point, double alpha, double beta) {
  if (factory_.is_null()) {
    const Solver solver = ownSolverAt(point, alpha, beta);
    return checked(solving(solver), solver, false);
  }
  ++work_.factorizations;
  const Matrix matrix = isExplicit_ ? shifted(matrixAt(point, 0, 1), alpha, -direction_ * beta)
                                    : matrixAt(point, alpha, beta);
  SpatialOperator inverse;
  bool isDirect = false;
  const std::string error = comm_.firstMessageInSpace(messageOf([&] {
    isDirect = isSerialDirect(*factory_, matrix);
    inverse = isDirect ? serialInverse(factory_, matrix, comm_)
                       : solving(Thyra::linearOpWithSolve(*factory_, matrix));
  }));
  if (!error.empty()) throw SpatialSolveFailure(error);
  return checked(inverse, matrix, isDirect);
}

SpatialInverse SpatialModel::checked(SpatialOperator inverse, const Matrix& matrix, bool isDirect) {
  inverse = watched(std::move(inverse));
  // Only a constant model's steps are judged by their residual.
  if ((isDirect && !isConstant_) || !matrix->opSupported(Thyra::NOTRANS)) return {inverse, nullptr};
  const SpatialOperator product = applying(matrix, 1);
  const RowSizes sizes = unevenRows(product, size_, comm_);
  return {sizes && !isDirect ? refinedByRows({inverse, sizes}, product, comm_) : inverse, sizes};
}

SpatialOperator SpatialModel::watched(SpatialOperator inverse) {
  return [this, inverse = std::move(inverse)](const double* x, double* y, int columns,
                                              bool transposed) {
    work_.solves += columns;

    const std::string error =
        comm_.firstMessageInSpace(messageOf([&] { inverse(x, y, columns, transposed); }));
    if (!error.empty()) throw SpatialSolveFailure(error);
  };
}

const SpatialModel::Scratch& SpatialModel::scratch(int columns) {
  constexpr std::size_t mostShapes = 4;
  if (scratch_.count(columns) == 0) {
    if (scratch_.size() == mostShapes) scratch_.clear();
    scratch_[columns] = {Thyra::createMembers(model_->get_x_space(), columns),
                         Thyra::createMembers(model_->get_f_space(), columns)};
  }
  return scratch_[columns];
}

SpatialOperator SpatialModel::identity(double factor) const {
  return
      [factor, size = Index{size_}](const double* x, double* y, int columns, bool /*transposed*/) {
        for (Index i = 0; i < size * columns; ++i) y[i] = factor * x[i];
      };
}

SpatialOperator SpatialModel::applying(const Matrix& matrix, double factor) {
  transposes_ = transposes_ && matrix->opSupported(Thyra::TRANS);
  return [this, matrix, factor](const double* x, double* y, int columns, bool transposed) {
    const Scratch& vectors = scratch(columns);
    const Vectors& from = transposed ? vectors.range : vectors.domain;
    const Vectors& to = transposed ? vectors.domain : vectors.range;
    copyIn(x, *from);
    matrix->apply(transposed ? Thyra::TRANS : Thyra::NOTRANS, *from, to.ptr(), factor, 0);
    copyOut(*to, y);
  };
}

SpatialOperator SpatialModel::solving(const Solver& solver) {
  transposes_ = transposes_ && solver->solveSupports(Thyra::TRANS);
  return [this, solver](const double* x, double* y, int columns, bool transposed) {
    const Scratch& vectors = scratch(columns);
    const Vectors& from = transposed ? vectors.domain : vectors.range;
    const Vectors& to = transposed ? vectors.range : vectors.domain;
    copyIn(x, *from);
    to->assign(0.0);
    const auto status =
        solver->solve(transposed ? Thyra::TRANS : Thyra::NOTRANS, *from, to.ptr(), Teuchos::null);
    if (status.solveStatus == Thyra::SOLVE_STATUS_UNCONVERGED)
      throw std::runtime_error("no convergence");
    copyOut(*to, y);
  };
}

SpatialOperator SpatialModel::derivative(const FieldPoint& point, double alpha, double beta) {
  if (isExplicit_) return beta == 0 ? identity(1) : applying(matrixAt(point, 0, 1), -direction_);
  if (hasOperator_) return applying(matrixAt(point, alpha, beta), 1);
  // Each W comes with its factorization, and either Jacobian alone may be singular.
  const double scale = 1 / point.stepSize;
  const Matrix base = ownSolverAt(point, scale, 1);
  const Matrix moved = ownSolverAt(point, scale * (1 + alpha), 1 + beta);
  return applying(Thyra::subtract(moved, base), beta == 0 ? 1 / scale : 1);
}

SpatialOperator SpatialModel::mass(const FieldPoint& point) {
  if (!isConstant_) return derivative(point, 1, 0);
  if (!mass_) mass_ = derivative(point, 1, 0);
  return mass_;
}

SpatialOperator SpatialModel::stiffness(const FieldPoint& point) {
  if (!isConstant_) return derivative(point, 0, 1);
  if (!stiffness_) stiffness_ = derivative(point, 0, 1);
  return stiffness_;
}

SpatialInverse SpatialModel::inverse(const FieldPoint& point, double alpha, double beta) {
  if (isExplicit_ && beta == 0) return {identity(1 / alpha), nullptr};
  if (!isConstant_) return factor(point, alpha, beta);
  const double key = beta == 0 ? -alpha : alpha;
  const auto found = inverses_.lower_bound(key - sameStep * alpha);
  if (found != inverses_.end() && found->first <= key + sameStep * alpha) return found->second;
  if (static_cast<Index>(inverses_.size()) >= mostStored_) inverses_.clear();
  return inverses_.emplace(key, factor(point, alpha, beta)).first->second;
}

}  // namespace TimeSchur::Details
