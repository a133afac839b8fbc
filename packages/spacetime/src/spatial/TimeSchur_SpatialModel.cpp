#include "spatial/TimeSchur_SpatialModel.hpp"

#include <algorithm>
#include <utility>

#include "model/TimeSchur_Diagonalization.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {

// Step sizes this close differ by the round-off of their times.
constexpr double sameStep = 1e-10;

StagePoint StagePoint::of(const FieldPoint& point, int lane, int size) {
  StagePoint own{point.timeOf(lane), std::vector<double>(size), std::vector<double>(size, 0.0)};
  copyFromLane(point.x, point.lanes, lane, size, own.x.data());
  for (Index i = 0; point.xDot != nullptr && i < size; ++i)
    own.xDot[i] = point.rate * point.xDot[i * point.lanes + lane];
  return own;
}

SpatialCosts SpatialCosts::guessed(Index largestPart) {
  const double solve = 5e4 + 100 * static_cast<double>(largestPart);
  return {0.1 * solve, 0, solve, 10 * solve};
}

SpatialModel::SpatialModel(Communicator comm, const Traits& traits, Index mostStored)
    : comm_(std::move(comm)),
      traits_(traits),
      ofSteps_(comm_, traits.size, traits.isKnownLinear),
      ofMass_(comm_, traits.size, traits.isKnownLinear || !traits.isConstant),
      inverses_(mostStored, sameStep) {}

void SpatialModel::dropMatrices() {
  mass_ = stiffness_ = nullptr;
  inverses_.clear();
}

void SpatialModel::setExplicit(bool isExplicit) {
  traits_.isExplicit = isExplicit;
  traits_.hasConstantMass = isExplicit || traits_.isConstant;
}

void SpatialModel::force(const FieldPoint& point, double* result) {
  residual(point, result);
  for (Index i = 0; i < Index{size()} * point.lanes; ++i) result[i] = -result[i];
}

SpatialOperator SpatialModel::identity() const {
  return [n = Index{size()}](const double* x, double* y, int lanes, bool /*transposed*/) {
    if (x != y) std::copy_n(x, n * lanes, y);
  };
}

SpatialOperator SpatialModel::mass(const FieldPoint& point) {
  if (traits_.isExplicit) return identity();
  if (!traits_.hasConstantMass) return derivative(point, 1, 0);
  if (!mass_) mass_ = derivative(point, 1, 0);
  return mass_;
}

SpatialOperator SpatialModel::stiffness(const FieldPoint& point) {
  if (!traits_.isConstant) return derivative(point, 0, 1);
  if (!stiffness_) stiffness_ = derivative(point, 0, 1);
  return stiffness_;
}

SpatialInverse SpatialModel::ownInverse(const FieldPoint& /*point*/, double /*alpha*/,
                                        double /*beta*/) {
  throw SpatialSolveFailure("the model has no solver");
}

// Copies share the factors and their work space.
SpatialOperator SpatialModel::watched(SpatialOperator inverse, int stages) {
  return [this, stages, shared = std::make_shared<SpatialOperator>(std::move(inverse))](
             const double* x, double* y, int lanes, bool transposed) {
    work_.solves += stages * lanesInUse(lanes);
    const std::string error =
        comm_.firstMessageInSpace(messageOf([&] { (*shared)(x, y, lanes, transposed); }));
    if (!error.empty()) throw SpatialSolveFailure(error);
  };
}

SpatialInverse SpatialModel::counted(SpatialInverse inverse, int stages) {
  inverse.apply = watched(std::move(inverse.apply), stages);
  return inverse;
}

template <class Make>
std::optional<SpatialInverse> SpatialModel::cached(const FieldPoint& point, const MatrixKey& key,
                                                   bool isConstant, const Make& make) {
  if (isConstant) {
    if (const SpatialInverse* found = inverses_.find(key)) return *found;
    inverses_.makeRoomFor(key);
  }
  const StagePoint middle = StagePoint::of(point, lanesInUse(point.lanes) / 2, size());
  std::optional<SpatialInverse> made = make(middle.view(point.stepSize, point.stage));

  if (made && isConstant) inverses_.add(key, *made);
  return made;
}

SpatialInverse SpatialModel::inverse(const FieldPoint& point, double alpha, double beta) {
  if (traits_.isExplicit && beta == 0) return {identity(), nullptr, true};
  const auto make = [&](const FieldPoint& lane) {
    const std::optional<SparseMatrix> matrix = wholeMatrix(lane, alpha, beta);
    if (matrix) countFactorization();
    return matrix ? counted(directSolver(beta).invert(*matrix), 1) : ownInverse(lane, alpha, beta);
  };
  return *cached(point, {beta == 0 ? 0 : 1, 1 / alpha},
                 beta == 0 ? traits_.hasConstantMass : traits_.isConstant, make);
}

std::optional<SpatialInverse> SpatialModel::inverseByLane(const FieldPoint& point, double alpha,
                                                          double beta) {
  std::vector<SparseMatrix> matrices;
  for (int lane = 0; lane < lanesInUse(point.lanes); ++lane) {
    const StagePoint own = StagePoint::of(point, lane, size());
    std::optional<SparseMatrix> matrix =
        wholeMatrix(own.view(point.stepSize, point.stage), alpha, beta);
    if (!matrix) return std::nullopt;
    matrices.push_back(std::move(*matrix));
    countFactorization();
  }
  return counted(directSolver(beta).invertByLane(matrices), 1);
}

std::optional<SpatialInverse> SpatialModel::inverseOfStages(const FieldPoint& point,
                                                            const Scheme& scheme) {
  const auto make = [&](const FieldPoint& lane) -> std::optional<SpatialInverse> {
    const std::optional<SparseMatrix> mass = wholeMatrix(lane, 1, 0);
    const ArrayOf<StageModes> modes = mass ? diagonalize(scheme) : ArrayOf<StageModes>();
    if (modes.size() == 0) return std::nullopt;
    work_.factorizations += modes(0).count;
    return counted(ofSteps_.invertStages(*mass, wholeMatrix(lane, 0, 1).value(), point.stepSize,
                                         modes(0), scheme.stages),
                   scheme.stages);
  };
  return cached(point, {scheme.stages, point.stepSize}, traits_.isConstant, make);
}

}  // namespace TimeSchur::Details
