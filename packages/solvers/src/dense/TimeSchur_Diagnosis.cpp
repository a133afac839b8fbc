#include "dense/TimeSchur_Diagnosis.hpp"

#include <Teuchos_LAPACK.hpp>
#include <algorithm>
#include <cmath>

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

bool hasGrowingMode(Values matrix, int n) {
  Values real(n), imaginary(n), work(4 * static_cast<std::size_t>(n));
  int info = 0;
  Teuchos::LAPACK<int, double>().GEEV('N', 'N', n, matrix.data(), n, real.data(), imaginary.data(),
                                      nullptr, 1, nullptr, 1, work.data(), 4 * n, &info);
  double largest = 0;
  for (int k = 0; k < n; ++k) largest = std::max(largest, std::hypot(real[k], imaginary[k]));
  // A neutral mode comes out with round-off of either sign.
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
  const Values& mass = kernels.info().mass;
  Values f(m), jacobian(static_cast<std::size_t>(m) * m);
  if (!tryLinearize(kernels, t, state, f.data(), jacobian.data())) return {};
  for (double& entry : jacobian) entry = isFinite(entry) ? entry : 0;
  Values bounds = kernels.roundOff(t, state);
  if (bounds.empty()) bounds = measuredRoundOff(kernels, t, state, f, jacobian, span, comm);

  Values matrix(jacobian.size()), moves(static_cast<std::size_t>(patterns) * m);
  for (int i = 0; i < m; ++i) {
    for (int j = 0; j < m; ++j)
      matrix[j * m + i] =
          (mass.empty() ? (i == j ? 1 : 0) : mass[i * m + j]) - length * jacobian[i * m + j];
    for (int k = 0; k < patterns; ++k)
      moves[k * m + i] = safety * length * std::copysign(bounds[i], std::cos(2.0 * k * i));
  }
  std::vector<int> pivots(m);
  int info = 0;
  Teuchos::LAPACK<int, double>().GESV(m, patterns, matrix.data(), m, pivots.data(), moves.data(), m,
                                      &info);
  if (info != 0 || !allFinite(moves.data(), patterns * m)) return {};
  Values largest(m, 0.0);
  for (int k = 0; k < patterns * m; ++k)
    largest[k % m] = std::max(largest[k % m], std::abs(moves[k]));
  return largest;
}

bool growFromRemains(const Propagator& kernels, const MassMatrix& mass, double t,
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
std::string whatIsNotFinite(const Propagator& kernels, double t, double length,
                            const double* state) {
  const ModelInfo& info = kernels.info();
  const int m = info.size;
  Values point(state, state + m), slope(m, 0.0), f(m), jacobian(static_cast<std::size_t>(m) * m);
  for (const double fraction : {0.0, 1. / 1024, 1. / 256, 1. / 64, 1. / 16, 0.25, 0.5, 1.0}) {
    for (int i = 0; i < m; ++i) point[i] = state[i] + fraction * length * slope[i];
    const double time = t + fraction * length;
    if (!tryLinearize(kernels, time, point.data(), f.data(), jacobian.data())) return {};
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
