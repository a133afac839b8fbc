#include "dense/TimeSchur_Diagnosis.hpp"

#include <Teuchos_LAPACK.hpp>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "accuracy/TimeSchur_Noise.hpp"
#include "dense/TimeSchur_Probes.hpp"
#include "model/TimeSchur_Names.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

/// The terms that hold an unknown show in the Jacobian, and the others only as noise in time.
Values measuredRoundOff(const Propagator& kernels, double t, const double* state, const Values& f,
                        const Values& jacobian, double span, const Communicator& comm) {
  const int m = kernels.info().size;
  Values unused(jacobian.size());
  Values bounds = noiseInTime(
      [&](double time, double* slope) {
        return tryLinearize(kernels, time, state, slope, unused.data());
      },
      m, t, span, comm);
  for (int i = 0; i < m; ++i) {
    double terms = std::abs(f[i]);
    for (int j = 0; j < m; ++j) terms += std::abs(jacobian[i * m + j] * state[j]);
    bounds[i] = 4 * bounds[i] + machineEpsilon * terms;
  }
  return bounds;
}

/// The LU factors of an n x n matrix, given by columns.
class Factors {
 public:
  Factors(Values matrix, int n) : matrix_(std::move(matrix)), pivots_(n), n_(n) {
    Teuchos::LAPACK<int, double>().GETRF(n, n, matrix_.data(), n, pivots_.data(), &info_);
  }

  bool isSingular() const { return info_ != 0; }
  void solve(double* columns, int count) {
    Teuchos::LAPACK<int, double>().GETRS('N', n_, count, matrix_.data(), n_, pivots_.data(),
                                         columns, n_, &info_);
  }

 private:
  Values matrix_;
  std::vector<int> pivots_;
  int n_;
  int info_ = 0;
};

/// M - h J
Factors stepMatrix(const ModelInfo& model, double h, const Values& jacobian) {
  const int m = model.size;
  Values matrix(jacobian.size());
  for (int i = 0; i < m; ++i) {
    for (int j = 0; j < m; ++j)
      matrix[j * m + i] =
          (model.mass.empty() ? (i == j ? 1 : 0) : model.mass[i * m + j]) - h * jacobian[i * m + j];
  }
  return {matrix, m};
}

bool hasGrowingMode(Values matrix, int n) {
  Values real(n), imaginary(n), work(4 * static_cast<std::size_t>(n));
  int info = 0;
  Teuchos::LAPACK<int, double>().GEEV('N', 'N', n, matrix.data(), n, real.data(), imaginary.data(),
                                      nullptr, 1, nullptr, 1, work.data(), 4 * n, &info);
  double largest = 0;
  for (int k = 0; k < n; ++k) largest = std::max(largest, std::hypot(real[k], imaginary[k]));
  // Re(lambda) must exceed round-off, which gives a neutral mode either sign.
  return info == 0 && *std::max_element(real.begin(), real.end()) > 1e-7 * largest;
}

}  // namespace

// The round-off r of f moves the state by inv(M - h J) h r. Its signs are not known, so three
// patterns are tried.
Values roundOffOfStep(const Propagator& kernels, double t, double length, const double* state,
                      double span, const Communicator& comm) {
  constexpr int patterns = 3;
  constexpr double safety = 4;  // so that such a step may grow
  const int m = kernels.info().size;

  Values f(m), jacobian(static_cast<std::size_t>(m) * m);
  if (!tryLinearize(kernels, t, state, f.data(), jacobian.data())) return {};
  for (double& entry : jacobian) entry = isFinite(entry) ? entry : 0;
  Values bounds = kernels.roundOff(t, state);
  if (bounds.empty()) bounds = measuredRoundOff(kernels, t, state, f, jacobian, span, comm);

  Values moves;
  for (int k = 0; k < patterns; ++k) {
    for (int i = 0; i < m; ++i)
      moves.push_back(safety * length * std::copysign(bounds[i], std::cos(2.0 * k * i)));
  }
  Factors matrix = stepMatrix(kernels.info(), length, jacobian);
  if (matrix.isSingular()) return {};
  matrix.solve(moves.data(), patterns);
  if (!allFinite(moves.data(), patterns * m)) return {};
  Values largest(m, 0.0);
  for (int k = 0; k < patterns * m; ++k)
    largest[k % m] = std::max(largest[k % m], std::abs(moves[k]));
  return largest;
}

// An unknown of index k answers an earlier error as h^(1 - k), so a rejection would lead to the
// next. What lasts of an error e is (inv(M - h J) M)^3 e. The rest counts by the square of the
// step, much as in Hairer and Wanner's RADAU5.
void filterHigherIndex(const Propagator& kernels, const MassMatrix& mass, double t, double length,
                       const double* state, double fraction, double* error) {
  const int m = kernels.info().size;
  Values f(m), jacobian(static_cast<std::size_t>(m) * m);
  if (!tryLinearize(kernels, t, state, f.data(), jacobian.data()) ||
      !Factors(mass.algebraicBlock(jacobian), mass.constraints()).isSingular())
    return;
  // With h = length / 8 the filter hardly damps the modes that the steps resolve.
  Factors matrix = stepMatrix(kernels.info(), length / 8, jacobian);
  if (matrix.isSingular()) return;
  Values lasting(error, error + m);
  for (int pass = 0; pass < 3; ++pass) {
    for (int i = 0; i < m; ++i)
      f[i] = std::inner_product(lasting.begin(), lasting.end(), mass.matrix() + Index{i} * m, 0.0);
    matrix.solve(f.data(), 1);
    lasting = f;
  }
  for (int i = 0; i < m; ++i)
    error[i] = std::max(std::abs(lasting[i]), fraction * fraction * std::abs(error[i]));
}

bool isUnstableAtZero(const Propagator& kernels, const MassMatrix& mass, double t,
                      const double* state, const std::vector<int>& unknowns,
                      const Values& negligible) {
  const int m = kernels.info().size;
  Values without(state, state + m), f(m), jacobian(static_cast<std::size_t>(m) * m);
  for (const int i : unknowns) without[i] = 0;
  if (mass.isSingular() || !tryLinearize(kernels, t, without.data(), f.data(), jacobian.data()))
    return false;
  // Entry i of inv(M) times a vector whose entries lie `stride` apart.
  const auto solved = [&](int i, const double* vector, Index stride) {
    if (mass.inverse() == nullptr) return vector[i * stride];
    double sum = 0;
    for (int k = 0; k < m; ++k) sum += mass.inverse()[i * m + k] * vector[k * stride];
    return sum;
  };
  std::vector<int> unfed;
  for (std::size_t k = 0; k < unknowns.size(); ++k) {
    if (std::abs(solved(unknowns[k], f.data(), 1)) <= negligible[k]) unfed.push_back(unknowns[k]);
  }
  Values block;
  for (const int i : unfed) {
    for (const int j : unfed) block.push_back(solved(i, jacobian.data() + j, m));
  }
  return !block.empty() && allFinite(block.data(), static_cast<int>(block.size())) &&
         hasGrowingMode(block, static_cast<int>(unfed.size()));
}

// A step that has failed leaves no state, so Euler steps of growing length stand in for its stages.
std::string whatIsNotFinite(
    const Propagator& kernels, double t, double length, const double* state,
    const std::function<void(double t, const double* u, double* f)>& evaluate) {
  const ModelInfo& info = kernels.info();
  const int m = info.size;
  Values point(state, state + m), slope(m, 0.0), f(m);
  for (const double fraction : {0.0, 1. / 1024, 1. / 256, 1. / 64, 1. / 16, 0.25, 0.5, 1.0}) {
    for (int i = 0; i < m; ++i) point[i] = state[i] + fraction * length * slope[i];
    const double time = t + fraction * length;
    if (!messageOf([&] { evaluate(time, point.data(), f.data()); }).empty()) return {};
    for (int i = 0; i < m; ++i) {
      if (!isFinite(f[i])) {
        const std::string why = kernels.whyNotFinite(time, point.data(), i);
        return text("the right-hand side of ", nameOfUnknown(info.names, i), " is ",
                    std::isnan(f[i]) ? "NaN" : "infinite", why.empty() ? "" : ", from ", why);
      }
      if (const std::optional<Effect> effect = effectOf(info, i); effect && fraction == 0)
        slope[effect->component] = effect->rate * f[i];
    }
  }
  return {};
}

}  // namespace TimeSchur::Details
