#include "thyra/TimeSchur_ThyraModel.hpp"

#include <Thyra_DefaultAddedLinearOp.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <algorithm>
#include <utility>

#include "TimeSchur_InvalidInput.hpp"
#include "spatial/TimeSchur_RowSizes.hpp"
#include "support/TimeSchur_Message.hpp"
#include "thyra/TimeSchur_LocalEntries.hpp"
#include "thyra/TimeSchur_SpatialSolvers.hpp"
#include "thyra/TimeSchur_WholeMatrix.hpp"

namespace TimeSchur::Details {
namespace {

using Arguments = Thyra::ModelEvaluatorBase;

SpatialModel::Traits traitsOf(const Thyra::ModelEvaluator<double>& model, bool isConstant) {
  const Arguments::OutArgs<double> results = model.createOutArgs();
  const bool isExplicit = !model.createInArgs().supports(Arguments::IN_ARG_x_dot);
  return {localSize(*model.get_x_space()),
          isExplicit,
          isExplicit || isConstant,
          isConstant,
          false,
          results.supports(Arguments::OUT_ARG_W_op) ||
              (results.supports(Arguments::OUT_ARG_W) && !isExplicit)};
}

}  // namespace

ThyraModel::ThyraModel(Teuchos::RCP<const Thyra::ModelEvaluator<double>> model,
                       const Communicator& comm, const Teuchos::ParameterList& stratimikos,
                       bool isConstant, Index mostStored, double direction)
    : SpatialModel(comm, traitsOf(*model, isConstant), mostStored),
      model_(std::move(model)),
      inputs_(model_->createInArgs()),
      noResults_(model_->createOutArgs()),
      hasOperator_(noResults_.supports(Arguments::OUT_ARG_W_op)),
      direction_(direction),
      lane_(size()) {
  const bool isExplicit = traits().isExplicit;
  if (!inputs_.supports(Arguments::IN_ARG_x) || !noResults_.supports(Arguments::OUT_ARG_f)) {
    throw InvalidInput("The model must take x and give f.");
  }
  if (localSize(*model_->get_f_space()) != size()) {
    throw InvalidInput("The model's x and f must have the same number of entries on each rank.");
  }
  if (!isExplicit && !(traits().hasJacobian && inputs_.supports(Arguments::IN_ARG_alpha) &&
                       inputs_.supports(Arguments::IN_ARG_beta))) {
    throw InvalidInput(
        "A model that takes x_dot must also take alpha and beta, and give W_op or W.");
  }
  if (stratimikos.numParams() > 0 && !hasOperator_) {
    throw InvalidInput("\"Linear Solver/Stratimikos\" needs a model that gives W_op.");
  }
  const bool hasSolver = noResults_.supports(Arguments::OUT_ARG_W) && !isExplicit;
  if (hasOperator_ && stratimikos.numParams() == 0 && !hasSolver)
    factory_ = model_->get_W_factory();
  if (hasOperator_ && factory_.is_null() && (stratimikos.numParams() > 0 || !hasSolver))
    factory_ = stratimikosFactory(stratimikos);
  isDirect_ = !factory_.is_null() && factory_->description().find("KLU2") != std::string::npos;

  readParameters();
  x_ = Thyra::createMember(model_->get_x_space());
  xDot_ = Thyra::createMember(model_->get_x_space());
  f_ = Thyra::createMember(model_->get_f_space());
  inputs_.set_x(x_);
  if (!isExplicit) inputs_.set_x_dot(xDot_);
}

void ThyraModel::readParameters() {
  const Arguments::InArgs<double> nominal = model_->getNominalValues();
  for (int l = 0; l < std::min(inputs_.Np(), nominal.Np()); ++l) inputs_.set_p(l, nominal.get_p(l));
}

std::optional<SpatialCosts> ThyraModel::beginSolve(const FieldPoint& start) {
  readParameters();
  dropMatrices();
  const std::optional<SparseMatrix> matrix = wholeMatrix(start, 1 / start.stepSize, 1);
  if (!matrix) return std::nullopt;
  const DirectCosts direct = directSolver(1).costsFor(*matrix);
  // No clock may decide, so the model is taken to cost a few products and Thyra's calls.
  const double product = 4e3 + 2.0 * matrix->pattern->entries() / comm().sizeInSpace();
  const double evaluation = 4 * product;
  return SpatialCosts{
      product,          evaluation,       direct.solve,       direct.factorization + 8 * evaluation,
      1.2 * evaluation, direct.laneSolve, direct.ownLaneSolve};
}

void ThyraModel::evaluate(const FieldPoint& point, int lane, double alpha, double beta,
                          const Arguments::OutArgs<double>& results) {
  const bool isExplicit = traits().isExplicit;
  copyFromLane(point.x, point.lanes, lane, size(), lane_.data());
  copyIn(lane_.data(), *x_);
  if (!isExplicit) {
    const double rate = direction_ * point.rate;
    for (Index i = 0; i < size(); ++i)
      lane_[i] = point.xDot != nullptr ? rate * point.xDot[i * point.lanes + lane] : 0;
    copyIn(lane_.data(), *xDot_);
  }
  if (inputs_.supports(Arguments::IN_ARG_t)) inputs_.set_t(direction_ * point.timeOf(lane));
  if (inputs_.supports(Arguments::IN_ARG_alpha)) inputs_.set_alpha(alpha);
  if (inputs_.supports(Arguments::IN_ARG_beta))
    inputs_.set_beta(isExplicit ? beta : direction_ * beta);
  if (inputs_.supports(Arguments::IN_ARG_step_size))
    inputs_.set_step_size(direction_ * point.stepSize);
  if (inputs_.supports(Arguments::IN_ARG_stage_number)) inputs_.set_stage_number(point.stage);

  const std::string error =
      comm().firstMessageInSpace(messageOf([&] { model_->evalModel(inputs_, results); }));
  if (!error.empty()) throw std::runtime_error(error);
}

void ThyraModel::residual(const FieldPoint& point, double* result) {
  const int lanes = point.lanes;
  const double sign = traits().isExplicit ? -direction_ : direction_;
  for (int lane = 0; lane < lanes; ++lane) {
    if (lane < lanesInUse(lanes)) {
      Arguments::OutArgs<double> results = noResults_;
      results.set_f(f_);
      evaluate(point, lane, 0, 1, results);
      copyOut(*f_, lane_.data());
      if (results.isFailed()) lane_.assign(size(), notANumber);
    }
    for (Index i = 0; i < size(); ++i) result[i * lanes + lane] = sign * lane_[i];
  }
  if (!traits().isExplicit || point.xDot == nullptr) return;
  for (Index i = 0; i < Index{size()} * lanes; ++i) result[i] += point.rate * point.xDot[i];
}

ThyraModel::Matrix ThyraModel::matrixAt(const FieldPoint& point, double alpha, double beta) {
  Arguments::OutArgs<double> results = noResults_;
  results.set_W_op(model_->create_W_op());
  evaluate(point, 0, alpha, beta, results);
  return results.get_W_op();
}

ThyraModel::Solver ThyraModel::ownSolverAt(const FieldPoint& point, double alpha, double beta) {
  countFactorization();
  Arguments::OutArgs<double> results = noResults_;
  results.set_W(model_->create_W());
  evaluate(point, 0, alpha, beta, results);
  return results.get_W();
}

std::optional<SparseMatrix> ThyraModel::wholeMatrix(const FieldPoint& point, double alpha,
                                                    double beta) {
  if (!isDirect_) return std::nullopt;
  const bool isExplicit = traits().isExplicit;
  const auto identity = [&] {
    return SparseMatrix::identity(static_cast<int>(model_->get_x_space()->dim()));
  };
  if (isExplicit && beta == 0) return identity();
  const auto sparse = crsMatrixOf(matrixAt(point, isExplicit ? 0 : alpha, beta));
  isDirect_ = !sparse.is_null() && sparse->isFillComplete() &&
              sparse->getRowMap()->isSameAs(*sparse->getRangeMap());
  if (!isDirect_) return std::nullopt;
  SparseMatrix whole = wholeCopyOf(*sparse, comm());
  return isExplicit ? sumOf(alpha, identity(), -direction_, whole) : whole;
}

SpatialInverse ThyraModel::ownInverse(const FieldPoint& point, double alpha, double beta) {
  if (factory_.is_null()) {
    const Solver solver = ownSolverAt(point, alpha, beta);
    return checked(solver, solver);
  }
  countFactorization();
  const Matrix matrix = traits().isExplicit
                            ? shifted(matrixAt(point, 0, 1), alpha, -direction_ * beta)
                            : matrixAt(point, alpha, beta);
  Solver solver;
  const std::string error = comm().firstMessageInSpace(
      messageOf([&] { solver = Thyra::linearOpWithSolve(*factory_, matrix); }));
  if (!error.empty()) throw SpatialSolveFailure(error);
  return checked(solver, matrix);
}

SpatialInverse ThyraModel::checked(const Solver& solver, const Matrix& matrix) {
  const SpatialCosts costs = SpatialCosts::guessed(model_->get_x_space()->dim());
  SpatialInverse inverse{solving(solver), nullptr, false, costs.solve, costs.factorization};
  if (!matrix->opSupported(Thyra::NOTRANS)) return inverse;
  const SpatialOperator product = applying(matrix, 1);
  inverse.rowSizes = rowSizesOf(product, size(), comm());
  if (areUneven(*inverse.rowSizes, comm())) inverse.apply = refinedByRows(inverse, product, comm());
  return inverse;
}

const ThyraModel::Scratch& ThyraModel::scratch(int columns) {
  if (scratch_.count(columns) == 0) {
    scratch_[columns] = {Thyra::createMembers(model_->get_x_space(), columns),
                         Thyra::createMembers(model_->get_f_space(), columns)};
  }
  return scratch_[columns];
}

SpatialOperator ThyraModel::applying(const Matrix& matrix, double factor) {
  transposes_ = transposes_ && matrix->opSupported(Thyra::TRANS);
  return [this, matrix, factor](const double* x, double* y, int lanes, bool transposed) {
    const Scratch& vectors = scratch(lanes);
    const Vectors& from = transposed ? vectors.range : vectors.domain;
    const Vectors& to = transposed ? vectors.domain : vectors.range;
    copyIn(x, *from);
    matrix->apply(transposed ? Thyra::TRANS : Thyra::NOTRANS, *from, to.ptr(), factor, 0);
    copyOut(*to, y);
  };
}

SpatialOperator ThyraModel::solving(const Solver& solver) {
  transposes_ = transposes_ && solver->solveSupports(Thyra::TRANS);
  return watched(
      [this, solver](const double* x, double* y, int lanes, bool transposed) {
        const Scratch& vectors = scratch(lanes);
        const Vectors& from = transposed ? vectors.domain : vectors.range;
        const Vectors& to = transposed ? vectors.range : vectors.domain;
        copyIn(x, *from);
        to->assign(0.0);
        const auto status = solver->solve(transposed ? Thyra::TRANS : Thyra::NOTRANS, *from,
                                          to.ptr(), Teuchos::null);
        if (status.solveStatus == Thyra::SOLVE_STATUS_UNCONVERGED)
          throw std::runtime_error("no convergence");
        copyOut(*to, y);
      },
      1);
}

SpatialOperator ThyraModel::derivative(const FieldPoint& point, double alpha, double beta) {
  if (traits().isExplicit) return applying(matrixAt(point, 0, 1), -direction_);
  if (hasOperator_) return applying(matrixAt(point, alpha, beta), 1);

  // Each W comes with its factorization, and either Jacobian alone may be singular.
  const double scale = 1 / point.stepSize;
  const Matrix base = ownSolverAt(point, scale, 1);
  const Matrix moved = ownSolverAt(point, scale * (1 + alpha), 1 + beta);
  return applying(Thyra::subtract(moved, base), beta == 0 ? 1 / scale : 1);
}

}  // namespace TimeSchur::Details
