#include "spatial/TimeSchur_FunctionModel.hpp"

#include <algorithm>
#include <utility>

#include "model/TimeSchur_Norm.hpp"

namespace TimeSchur::Details {
namespace {

SpatialModel::Traits traitsOf(const SparseEquations& equations, bool isConstant) {
  const bool isKnownLinear = equations.function->isConstantLinear();
  return {equations.size, !equations.mass, true, isConstant || isKnownLinear, isKnownLinear};
}

double diagonalOf(const SparseMatrix& matrix, int row) {
  const SparsePattern& pattern = *matrix.pattern;
  for (int k = pattern.offsets[row]; k < pattern.offsets[row + 1]; ++k) {
    if (pattern.indices[k] == row) return magnitude(matrix.values[k]);
  }
  return 0;
}

}  // namespace

FunctionModel::FunctionModel(SparseEquations equations, const Communicator& comm, bool isConstant,
                             Index mostStored, double direction)
    : SpatialModel(comm, traitsOf(equations, isConstant), mostStored),
      function_(std::move(equations.function)),
      mass_(equations.mass ? std::move(*equations.mass) : SparseMatrix::identity(equations.size)),
      isField_(equations.isField),
      direction_(direction),
      stiffness_(SparseMatrix::fromTriplets(equations.size, {})),
      floors_(equations.size, componentNorm().floor()) {}

std::optional<SpatialCosts> FunctionModel::beginSolve(const FieldPoint& start) {
  if (!traits().isKnownLinear) dropMatrices();
  for (int i = 0; i < size(); ++i) floors_[i] = start.x[i] == 0 ? componentNorm().floor() : 0;
  const SparseMatrix matrix = *wholeMatrix(start, 1, 1);
  const DirectCosts direct = directSolver(1).costsFor(matrix);
  const double product = matrix.pattern->entries() + 0.5 * size();
  const double evaluation = function_->cost().value_or(product);
  // A step's sums pass over whole vectors, and in lanes those outgrow the cache. Newton's method
  // has more of them, and evaluates once more than it solves.
  const bool iterates = !traits().isKnownLinear;
  const double sums = (iterates ? 4.0 : 1.0) * size(),
               evaluations = iterates ? 1.7 * evaluation : evaluation;
  return SpatialCosts{product,
                      evaluations + sums,
                      direct.solve,
                      direct.factorization + 8 * evaluation,
                      evaluations / 3 + 2 * sums,
                      direct.laneSolve,
                      direct.ownLaneSolve};
}

void FunctionModel::lowerFloors(const std::vector<double>& shares) {
  for (int i = 0; i < size(); ++i) {
    if (floors_[i] > 0) floors_[i] = componentNorm().floor() * shares[i] + smallestNormal;
  }
}

void FunctionModel::evaluate(const FieldPoint& point, double* f) const {
  double times[fieldLanes];
  for (int lane = 0; lane < point.lanes; ++lane) times[lane] = direction_ * point.timeOf(lane);
  function_->evaluate(point.lanes, times, point.x, f);
}

void FunctionModel::force(const FieldPoint& point, double* result) {
  evaluate(point, result);
  for (Index i = 0; direction_ < 0 && i < Index{size()} * point.lanes; ++i) result[i] = -result[i];
}

void FunctionModel::residual(const FieldPoint& point, double* result) {
  evaluate(point, result);
  const Index entries = Index{size()} * point.lanes;
  const double sign = -direction_, rate = point.rate;
  if (point.xDot == nullptr) {
    for (Index i = 0; i < entries; ++i) result[i] *= sign;
  } else if (traits().isExplicit) {
    for (Index i = 0; i < entries; ++i) result[i] = rate * point.xDot[i] + sign * result[i];
  } else {
    multiply(rate, mass_, point.xDot, sign, result, point.lanes);
  }
}

const SparseMatrix& FunctionModel::stiffnessAt(const FieldPoint& point) {
  stiffness_ = function_->jacobian(direction_ * point.t, point.x);
  // An infinite slope, as that of sqrt(u) at 0, would end the step. Without it Newton's method
  // moves on.
  for (double& value : stiffness_.values) value = isFinite(value) ? -direction_ * value : 0;
  return stiffness_;
}

SpatialOperator FunctionModel::derivative(const FieldPoint& point, double /*alpha*/, double beta) {
  return [matrix = std::make_shared<SparseMatrix>(beta == 0 ? mass_ : stiffnessAt(point))](
             const double* x, double* y, int lanes, bool transposed) {
    const FieldArray copy(x, x == y ? x + Index{matrix->rows()} * lanes : x);
    if (x == y) x = copy.data();
    if (!transposed) return multiply(1, *matrix, x, 0, y, lanes);
    std::fill_n(y, Index{matrix->rows()} * lanes, 0.0);
    addTransposedProduct(1, *matrix, x, y, lanes);
  };
}

std::optional<SparseMatrix> FunctionModel::wholeMatrix(const FieldPoint& point, double alpha,
                                                       double beta) {
  return beta == 0 ? mass_ : sumOf(alpha, mass_, beta, stiffnessAt(point));
}

// sizes(i) = (|W| |x|)(i) / |W(i, i)| for W = M / h + K, and at most the largest unknown. One that
// started at zero also has the norm's floor.
bool FunctionModel::findTermSizes(double stepSize, const double* x, double* sizes,
                                  int lanes) const {
  if (isField_) return false;
  withLanes(lanes, [&](auto zero) {
    using Value = decltype(zero);
    const Value* from = entriesAs<Value>(x);
    const auto termsOf = [&](const SparseMatrix& matrix, int row) {
      Value sum = zero;
      for (int k = matrix.pattern->offsets[row]; k < matrix.pattern->offsets[row + 1]; ++k)
        sum += magnitude(matrix.values[k] * from[matrix.pattern->indices[k]]);
      return sum;
    };
    Value largest = zero;
    for (int i = 0; i < size(); ++i) largest = larger(largest, magnitude(from[i]));
    for (int i = 0; i < size(); ++i) {
      const double diagonal = diagonalOf(mass_, i) + stepSize * diagonalOf(stiffness_, i);
      const Value terms = (termsOf(mass_, i) + stepSize * termsOf(stiffness_, i)) * (1 / diagonal);
      entriesAs<Value>(sizes)[i] = smaller(largest, terms) + floors_[i] * largest;
    }
  });
  return true;
}

}  // namespace TimeSchur::Details
