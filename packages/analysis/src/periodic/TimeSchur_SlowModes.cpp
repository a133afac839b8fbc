#include "periodic/TimeSchur_SlowModes.hpp"

#include <Teuchos_BLAS.hpp>

#include "field/TimeSchur_ReducedMaps.hpp"
#include "support/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

// The first keeps a singular K invertible. The second lies where g bends.
constexpr double slowShift = 1e-11, fastShift = 8;
constexpr double mostGain = 1e9;

/// g(z) e1 for the small model with inv(fastShift B + T K) B = `h`, which is B = h and
/// T K = I - fastShift h.
DenseMatrix smoothPartOf(const DenseMatrix& h, const StepRule& step, Index steps) {
  const int m = h.numRows();
  DenseMatrix first(m, 1), stiffness = identityMatrix(m), shifted = identityMatrix(m);
  first(0, 0) = 1;
  for (int j = 0; j < m; ++j) {
    for (int i = 0; i < m; ++i) {
      stiffness(i, j) -= fastShift * h(i, j);
      shifted(i, j) -= (fastShift - slowShift) * h(i, j);
    }
  }
  DenseMatrix cyclic = identityMatrix(m);
  cyclic -= mapOfRuns({{step, steps}}, 1, h, stiffness);
  DenseMatrix g = solved(cyclic, first);
  g -= solved(shifted, product(h, first));
  return g;
}

}  // namespace

SlowModes::SlowModes(const PeriodMap& map, double tolerance)
    : map_(map),
      model_(*map.flow().step().spatial()),
      tolerance_(tolerance),
      point_{map.flow().settings().finalTime(), map.shot().solve.finalState, {}} {
  point_.x.resize(model_.size(), 0.0);
  point_.xDot.resize(model_.size(), 0.0);
}

SpatialOperator SlowModes::shiftedInverse(double shift) const {
  const double period = map_.shot().period();
  const FieldPoint point = point_.view(period, 0);
  return [period, mass = model_.mass(point), size = model_.size(),
          inverse = model_.inverse(point, shift / period, 1).apply](
             const double* x, double* y, int /*lanes*/, bool transposed) {
    (transposed ? inverse : mass)(x, y, 1, transposed);
    (transposed ? mass : inverse)(y, y, 1, transposed);
    for (int i = 0; i < size; ++i) y[i] /= period;
  };
}

// Arnoldi's method on the shifted inverse, with the basis V and the Hessenberg matrix H.
Values SlowModes::smoothPart(const Values& b, bool transposed) {
  constexpr int mostVectors = 64;
  if (!fast_) fast_ = shiftedInverse(fastShift);
  const int n = model_.size();
  const Index steps = map_.shot().solve.steps;
  const StepRule step(map_.flow().settings().stepper.scheme.oneStep(),
                      1 / static_cast<double>(steps), 1);
  const auto normalize = [&](double* x) {
    const double length = std::sqrt(dot(model_.comm(), x, x, n));
    for (int i = 0; length > 0 && i < n; ++i) x[i] /= length;
    return length;
  };
  const Teuchos::BLAS<int, double> blas;
  const int stride = std::max(n, 1);
  Values basis = b, result(n, 0.0);
  const double length = normalize(basis.data());
  DenseMatrix h(mostVectors + 1, mostVectors), g;
  for (int m = 1, nextTrial = 8; length > 0; ++m) {
    basis.resize(Index{m + 1} * stride);
    double* next = &basis[Index{m} * stride];
    fast_(next - stride, next, 1, transposed);
    for (int pass = 0; pass < 2; ++pass) {
      Values parts(m, 0.0);
      blas.GEMV(Teuchos::TRANS, n, m, 1, basis.data(), stride, next, 1, 0, parts.data(), 1);
      model_.comm().sumInSpace(parts.data(), m);
      blas.GEMV(Teuchos::NO_TRANS, n, m, -1, basis.data(), stride, parts.data(), 1, 1, next, 1);
      addScaled(1, parts, h[m - 1]);
    }
    h(m, m - 1) = normalize(next);
    const bool isLast = m == mostVectors || !(h(m, m - 1) > 1e-13 * std::abs(h(0, 0)));
    if (m < nextTrial && !isLast) continue;
    g = smoothPartOf({Teuchos::View, h, m, m}, step, steps);
    // The coefficients fall geometrically, so the last one tells what is missing.
    if (isLast || std::abs(g(m - 1, 0)) < std::max(tolerance_, 1e-11) * g.normInf()) break;
    nextTrial = m + m / 2;
  }
  if (length > 0) {
    blas.GEMV(Teuchos::NO_TRANS, n, g.numRows(), length, basis.data(), stride, g.values(), 1, 0,
              result.data(), 1);
  }
  return result;
}

Values SlowModes::apply(const Values& b, bool transposed) {
  const Communicator& comm = model_.comm();
  Values load = b, x = b;
  load.resize(model_.size(), 0.0);
  try {
    if (map_.constantModel() != nullptr) x = smoothPart(load, transposed);
    if (!std::isfinite(maxNorm(comm, x))) x = b;
    if (isSingular_) return x;
    if (!slow_) slow_ = shiftedInverse(slowShift);
    slow_(load.data(), load.data(), 1, transposed);
    load.resize(b.size());
    isSingular_ = !(maxNorm(comm, load) <= mostGain * maxNorm(comm, b));
    if (!isSingular_) addScaled(1, load, x.data());
  } catch (const SpatialSolveFailure&) {
    // An iterative solver in space may fail on K alone. GMRES then does without.
    slow_ = [size = model_.size()](const double*, double* y, int, bool) {
      std::fill_n(y, size, 0);
    };
  }
  return x;
}

}  // namespace TimeSchur::Details
