#include "dense/TimeSchur_Probes.hpp"

#include "simd/TimeSchur_SpectralRadius.hpp"
#include "support/TimeSchur_Message.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace TimeSchur::Details {

using Values = std::vector<double>;

bool tryLinearize(const Propagator& kernels, double t, const double* u, double* f,
                  double* jacobian) {
  return messageOf([&] { kernels.linearize(t, u, f, jacobian); }).empty();
}

std::optional<Effect> effectOf(const ModelInfo& model, Index row) {
  if (model.mass.empty()) return Effect{row, 1};
  const auto entries = model.mass.begin() + row * model.size;
  const auto largest = std::max_element(
      entries, entries + model.size, [](double a, double b) { return std::abs(a) < std::abs(b); });
  if (*largest == 0) return std::nullopt;
  return Effect{largest - entries, 1 / std::abs(*largest)};
}

double fastestRate(const Propagator& kernels, double t, const double* state) {
  const Index m = kernels.info().size;
  Values f(m), jacobian(m * m);
  if (!tryLinearize(kernels, t, state, f.data(), jacobian.data())) return 0;
  Values slopes(m * m, 0.0);  // about inv(M) df/du
  for (Index i = 0; i < m; ++i) {
    const std::optional<Effect> effect = effectOf(kernels.info(), i);
    for (Index j = 0; effect && j < m; ++j)
      slopes[effect->component * m + j] += effect->rate * std::abs(jacobian[i * m + j]);
  }
  return spectralRadius<double>(static_cast<int>(m),
                                [&](int i, int j) { return slopes[i * m + j]; });
}

bool isAtRest(const Propagator& kernels, double t, const double* state) {
  const Index m = kernels.info().size;
  Values f(m), jacobian(m * m);
  bool rests = tryLinearize(kernels, t, state, f.data(), jacobian.data());
  for (Index i = 0; rests && i < m; ++i) {
    double terms = 0;
    for (Index j = 0; j < m; ++j) terms += std::abs(jacobian[i * m + j] * state[j]);
    rests = std::abs(f[i]) <= 4 * machineEpsilon * terms;
  }
  return rests;
}

}  // namespace TimeSchur::Details
