#include "thyra/TimeSchur_ThyraModel.hpp"

#include <Thyra_DefaultAddedLinearOp.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <algorithm>
#include <utility>

#include "model/TimeSchur_UnfitModel.hpp"
#include "spatial/TimeSchur_RowSizes.hpp"
#include "stepping/TimeSchur_FieldNewton.hpp"
#include "support/TimeSchur_Message.hpp"
#include "thyra/TimeSchur_LocalEntries.hpp"
#include "thyra/TimeSchur_MatrixFree.hpp"
#include "thyra/TimeSchur_SpatialSolvers.hpp"
#include "thyra/TimeSchur_WholeMatrix.hpp"

namespace TimeSchur::Details {
namespace {

using Dense = Thyra::MultiVectorBase<double>;
using Values = std::vector<double>;

/// A model may list an output that it cannot make.
template <class Create>
bool canMake(const Create& create) {
  bool isMade = false;
  messageOf([&] { isMade = !create().is_null(); });
  return isMade;
}

}  // namespace

ThyraModel::ThyraModel(const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
                       const Communicator& comm, Options options)
    : SpatialModel(comm, {localSize(*model->get_x_space()), false, false, options.isConstant},
                   options.mostStored),
      options_(std::move(options)),
      calls_(model, comm, options_.direction),
      imposed_(comm),
      operators_(model->get_x_space(), model->get_f_space()) {
  const bool takesRate = calls_.takes(Arguments::IN_ARG_x_dot);
  const bool takesWeights =
      !takesRate || (calls_.takes(Arguments::IN_ARG_alpha) && calls_.takes(Arguments::IN_ARG_beta));
  const bool hasOperator = takesWeights && calls_.gives(Arguments::OUT_ARG_W_op);
  const bool hasList = options_.stratimikos.numParams() > 0;
  if (hasList && !hasOperator)
    throw InvalidInput("\"Linear Solver/Stratimikos\" needs a model that gives W_op.");
  hasPreconditioner_ = hasOperator && takesRate && calls_.gives(Arguments::OUT_ARG_W_prec) &&
                       canMake([&] { return model->create_W_prec(); });
  if (hasList) {
    givenFactory_ = stratimikosFactory(options_.stratimikos, hasPreconditioner_);
  } else if (hasOperator) {
    givenFactory_ = model->get_W_factory();
  }
  const bool hasSolver = givenFactory_.is_null() && takesRate && takesWeights &&
                         calls_.gives(Arguments::OUT_ARG_W) &&
                         (!hasOperator || canMake([&] { return model->create_W(); }));
  source_ = offered_ = hasSolver     ? Source::Solver
                       : hasOperator ? Source::Operator
                                     : Source::Differences;
  setExplicit(!takesRate || (offered_ == Source::Differences && options_.stepsExplicitly));
}

void ThyraModel::inspect(const FieldPoint& start) {
  dropMatrices();
  calls_.readNominalValues();
  const bool takesRate = calls_.takes(Arguments::IN_ARG_x_dot);
  // Such a model's W_op is that of the implicit model which it wraps, not df/dx.
  const bool hasNullRate = takesRate && followsExplicitConvention(start);
  source_ = hasNullRate ? Source::Differences : offered_;
  if (source_ == Source::Differences) operators_.noteNoTranspose();
  calls_.passRate(!hasNullRate);
  setExplicit(hasNullRate || !takesRate);
  imposed_.find(calls_, start, options_.solvesConstraints && !traits().isExplicit);
  chooseSolver(start);
}

bool ThyraModel::followsExplicitConvention(const FieldPoint& start) {
  const bool hasJacobian = offered_ != Source::Differences;
  if (!hasJacobian && options_.stepsExplicitly) return true;
  const auto normOf = [&](const double* v) { return laneNorms(comm(), v, size(), 1)[0]; };
  const double fast = std::max(normOf(start.x), 1.0) / start.stepSize;
  Values rate(size()), atRest, moving;
  for (int i = 0; i < size(); ++i) rate[i] = fast * (1 + 0.5 * std::sin(i));
  FieldPoint point = start;
  point.xDot = rate.data();
  calls_.passRate(true);
  const bool hasThrown = !messageOf([&] {
                            atRest = calls_.f(start, 0);
                            moving = calls_.f(point, 0);
                          }).empty();
  if (hasThrown) return !hasJacobian;
  const bool readsRate = !comm().allInSpace(moving == atRest);
  if (readsRate && !hasJacobian && std::isfinite(normOf(atRest.data()))) {
    throw UnfitModel(
        "The model's f depends on x_dot, so it must take alpha and beta, and give W_op or W. If a "
        "null x_dot asks it for the f of x_dot = f(x, t), take an explicit stepper.");
  }
  if (!hasJacobian || options_.stepsExplicitly) return !readsRate || !hasJacobian;
  if (readsRate || offered_ != Source::Operator) return false;
  // Its equations are algebraic, unless W claims a mass that f would have shown.
  return survives([&] {
           operators_.applying(matrixAt(start, 1, 0), 1)(rate.data(), rate.data(), 1, false);
         }) &&
         normOf(rate.data()) > 1e-8 * normOf(atRest.data());
}

void ThyraModel::chooseSolver(const FieldPoint& start) {
  isDirect_ = false;
  factory_ = Teuchos::null;
  if (source_ == Source::Operator) {
    Matrix matrix;
    const bool isFilled = survives(
        [&] { matrix = matrixAt(start, traits().isExplicit ? 0 : 1 / start.stepSize, 1); });
    if (!isFilled) matrix = calls_.model().create_W_op();
    const auto sparse = crsMatrixOf(matrix);
    // Only a CrsMatrix can be shifted by the identity for a factory.
    if (!sparse.is_null() || !traits().isExplicit) factory_ = givenFactory_;
    if (!sparse.is_null() && factory_.is_null()) factory_ = stratimikosFactory({}, false);
    isDirect_ = !sparse.is_null() && factory_->description().find("KLU2") != std::string::npos &&
                sparse->isFillComplete() && sparse->getRowMap()->isSameAs(*sparse->getRangeMap());
    // Any direct solver does for a dense matrix, and ours can split Radau's stages.
    const bool isDense =
        dynamic_cast<const Dense*>(matrix.get()) != nullptr && comm().sizeInSpace() == 1 &&
        (givenFactory_.is_null() ||
         Teuchos::typeName(*givenFactory_).find("SerialDense") != std::string::npos);
    isDirect_ = isDirect_ || isDense;
    if (isFilled && !factory_.is_null() && !isDirect_) requireFit(*factory_, matrix, comm());
  }
  if (!isDirect_ && factory_.is_null() && source_ != Source::Solver && !gmres_) {
    gmres_.emplace(communicatorOf(*calls_.model().get_x_space())->duplicate(),
                   Teuchos::ParameterList().set("Num Blocks", 200).set("Maximum Iterations", 1000));
    operators_.noteNoTranspose();
  }
}

std::optional<SpatialCosts> ThyraModel::beginSolve(const FieldPoint& start) {
  const std::optional<SparseMatrix> matrix = wholeMatrix(start, 1 / start.stepSize, 1);
  if (!matrix) return std::nullopt;
  const DirectCosts direct = directSolver(1).costsFor(*matrix);
  // A fixed estimate keeps runs repeatable: an evaluation counts as four products, with Thyra's
  // overhead.
  const double product = 4e3 + 2.0 * matrix->pattern->entries() / comm().sizeInSpace();
  const double evaluation = 4 * product;
  return SpatialCosts{
      product,          evaluation,       direct.solve,       direct.factorization + 8 * evaluation,
      1.2 * evaluation, direct.laneSolve, direct.ownLaneSolve};
}

void ThyraModel::residual(const FieldPoint& point, double* result) {
  const int lanes = point.lanes, used = lanesInUse(lanes);
  const double sign = traits().isExplicit ? -options_.direction : options_.direction;
  const bool addsRate = traits().isExplicit && point.xDot != nullptr;
  for (int lane = 0; lane < used; ++lane) {
    const Values& f = calls_.f(point, lane);
    for (Index i = 0; i < size(); ++i) {
      const Index at = i * lanes + lane;
      result[at] = sign * f[i] + (addsRate ? point.rate * point.xDot[at] : 0);
    }
    imposed_.correctResidual(calls_, f, point, lane, result);
  }
  for (Index i = 0; used < lanes && i < size(); ++i)
    std::fill_n(result + i * lanes + used, lanes - used, result[i * lanes + used - 1]);
}

ThyraModel::Matrix ThyraModel::matrixAt(const FieldPoint& point, double alpha, double beta) {
  ModelCalls::Results results = calls_.noResults();
  results.set_W_op(calls_.model().create_W_op());
  if (results.get_W_op().is_null())
    throw UnfitModel("The model lists W_op among its outputs, but its create_W_op() gives null.");
  calls_.evaluate(point, 0, alpha, beta, results);
  return results.get_W_op();
}

ThyraModel::Solver ThyraModel::ownSolverAt(const FieldPoint& point, double alpha, double beta) {
  countFactorization();
  ModelCalls::Results results = calls_.noResults();
  results.set_W(calls_.model().create_W());
  if (results.get_W().is_null())
    throw UnfitModel("The model lists W among its outputs, but its create_W() gives null.");
  calls_.evaluate(point, 0, alpha, beta, results);
  return results.get_W();
}

ThyraModel::Preconditioner ThyraModel::preconditionerAt(const FieldPoint& point, double alpha,
                                                        double beta) {
  if (!hasPreconditioner_ || source_ != Source::Operator) return Teuchos::null;
  ModelCalls::Results results = calls_.noResults();
  results.set_W_prec(calls_.model().create_W_prec());
  calls_.evaluate(point, 0, alpha, beta, results);
  return results.get_W_prec();
}

ThyraModel::Solver ThyraModel::factorySolverAt(const FieldPoint& point, double alpha, double beta,
                                               const Matrix& matrix) {
  const bool takesPreconditioner =
      factory_->getPreconditionerFactory().is_null() &&
      factory_->supportsPreconditionerInputType(Thyra::PRECONDITIONER_INPUT_TYPE_AS_OPERATOR);
  const Preconditioner preconditioner =
      takesPreconditioner ? preconditionerAt(point, alpha, beta) : Teuchos::null;
  const auto solver = factory_->createOp();
  const std::string error = comm().firstMessageInSpace(messageOf([&] {
    if (preconditioner.is_null()) return Thyra::initializeOp(*factory_, matrix, solver.ptr());
    Thyra::initializePreconditionedOp(*factory_, matrix, preconditioner, solver.ptr());
  }));
  if (!error.empty()) throw SpatialSolveFailure(error);
  return solver;
}

std::optional<SparseMatrix> ThyraModel::wholeMatrix(const FieldPoint& point, double alpha,
                                                    double beta) {
  if (!isDirect_) return std::nullopt;
  const bool isExplicit = traits().isExplicit;
  const auto identity = [&] {
    return SparseMatrix::identity(static_cast<int>(calls_.model().get_x_space()->dim()));
  };
  if (isExplicit && beta == 0) return identity();
  const Matrix matrix = matrixAt(point, isExplicit ? 0 : alpha, beta);
  const auto* dense = dynamic_cast<const Dense*>(matrix.get());
  const SparseMatrix own =
      dense != nullptr ? wholeCopyOf(*dense) : wholeCopyOf(*crsMatrixOf(matrix), comm());
  return imposed_.corrected(isExplicit ? sumOf(alpha, identity(), -options_.direction, own) : own,
                            alpha, beta);
}

SpatialInverse ThyraModel::ownInverse(const FieldPoint& point, double alpha, double beta) {
  if (source_ == Source::Solver) {
    const Solver solver = ownSolverAt(point, alpha, beta);
    return checked(operators_.solving(solver),
                   solver->opSupported(Thyra::NOTRANS) ? operators_.applying(solver, 1) : nullptr,
                   alpha, beta);
  }
  countFactorization();
  if (!factory_.is_null()) {
    const Matrix matrix = traits().isExplicit
                              ? shifted(matrixAt(point, 0, 1), alpha, -options_.direction * beta)
                              : matrixAt(point, alpha, beta);
    return checked(operators_.solving(factorySolverAt(point, alpha, beta, matrix)),
                   operators_.applying(matrix, 1), alpha, beta);
  }
  const SpatialOperator product = traits().isExplicit
                                      ? shifted(derivative(point, 0, 1), alpha, size())
                                      : operators_.applying(matrixAt(point, alpha, beta), 1);
  const Preconditioner given = preconditionerAt(point, alpha, beta);
  return checked(inverseByKrylov(*gmres_, product,
                                 given.is_null() ? nullptr : operators_.applying(*given), size()),
                 product, alpha, beta);
}

SpatialInverse ThyraModel::checked(const SpatialOperator& solve, const SpatialOperator& product,
                                   double alpha, double beta) {
  const SpatialCosts costs = SpatialCosts::guessed(calls_.model().get_x_space()->dim());
  SpatialInverse inverse{watched(solve, 1), nullptr, false, costs.solve, costs.factorization};
  if (!product) return inverse;
  inverse.rowSizes = rowSizesOf(product, size(), comm());
  if (areUneven(*inverse.rowSizes, comm())) inverse.apply = refinedByRows(inverse, product, comm());
  inverse.apply = imposed_.correctedInverse(inverse.apply, product, alpha, beta);
  return inverse;
}

SpatialOperator ThyraModel::derivative(const FieldPoint& point, double alpha, double beta) {
  if (source_ == Source::Differences) return stiffnessByDifferences(*this, point);
  if (source_ == Source::Operator) {
    const double sign = traits().isExplicit ? -options_.direction : 1;
    return imposed_.corrected(operators_.applying(matrixAt(point, alpha, beta), sign), alpha, beta);
  }
  // The derivative is the difference of two W: the model factors each W, and either Jacobian alone
  // may be singular.
  const double scale = 1 / point.stepSize;
  const Matrix base = ownSolverAt(point, scale, 1);
  const Matrix moved = ownSolverAt(point, scale * (1 + alpha), 1 + beta);
  return imposed_.corrected(
      operators_.applying(Thyra::subtract(moved, base), beta == 0 ? 1 / scale : 1), alpha, beta);
}

}  // namespace TimeSchur::Details
