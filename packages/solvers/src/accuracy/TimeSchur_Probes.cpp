#include "TimeSchur_Probes.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

/// Row `row` of M u' = f moves mainly `component`, at `rate` times f. An algebraic row has none.
struct Effect {
  Index component;
  double rate;
};

std::optional<Effect> effectOf(const ModelInfo& model, Index row) {
  if (model.mass.empty()) return Effect{row, 1};
  const auto entries = model.mass.begin() + row * model.size;
  const auto largest = std::max_element(
      entries, entries + model.size, [](double a, double b) { return std::abs(a) < std::abs(b); });
  if (*largest == 0) return std::nullopt;
  return Effect{largest - entries, 1 / std::abs(*largest)};
}

/// Compares the change of f across the fraction `unseen` of a pair, from its edge, with the changes
/// just beyond. Along a smooth path they are alike.
void probeEdge(const Integrator& integrator, double from, double to, const double* states,
               double unseen, bool atEnd, Values& errors) {
  const Index m = integrator.model().size;
  const double beyond = std::min(unseen, (1 - unseen) / 2);
  // A jump on the edge itself belongs to the neighbour.
  const double edge =
      1e-9 * unseen + 4 * machineEpsilon * std::max(std::abs(from), std::abs(to)) / (to - from);
  if (unseen <= edge) return;
  Values work(m * (5 + m));
  double* const state = work.data() + 4 * m;
  double* f = work.data();
  for (const double distance : {edge, unseen, unseen + beyond, unseen + 2 * beyond}) {
    const double s = atEnd ? 1 - distance : distance;
    for (Index i = 0; i < m; ++i) {
      const double a = states[i], b = states[m + i], c = states[2 * m + i];
      state[i] = a + s * (2 * (b - a) + (2 * s - 1) * (c - 2 * b + a));
    }
    if (!integrator.linearize(from + s * (to - from), state, f, state + m)) return;
    f += m;
  }
  for (Index i = 0; i < m; ++i) {
    const auto change = [&](Index k) { return std::abs(work[(k + 1) * m + i] - work[k * m + i]); };
    if (!(change(0) > 8 * (change(1) + change(2)) * unseen / beyond)) continue;
    double terms = 0;  // whose round-off may look like a jump
    for (Index j = 0; j < m; ++j) terms += std::abs(state[m + i * m + j] * state[j]);
    if (change(0) <= 1e-13 * terms) continue;
    errors.resize(m, 0.0);
    const Effect effect = effectOf(integrator.model(), i).value_or(Effect{i, 1});
    errors[effect.component] += effect.rate * change(0) * unseen * (to - from);
  }
}

}  // namespace

double fastestTimeScale(const Integrator& integrator, double t, const double* state) {
  if (integrator.model().isField) return HUGE_VAL;
  const Index m = integrator.model().size;
  Values f(m), jacobian(m * m);
  if (!integrator.linearize(t, state, f.data(), jacobian.data())) return HUGE_VAL;
  Values slopes(m * m, 0.0);  // about inv(M) df/du
  for (Index i = 0; i < m; ++i) {
    const std::optional<Effect> effect = effectOf(integrator.model(), i);
    for (Index j = 0; effect && j < m; ++j)
      slopes[effect->component * m + j] += effect->rate * std::abs(jacobian[i * m + j]);
  }
  // Products with the transposed entry do not depend on the units of the components.
  double rate = 0;
  for (Index i = 0; i < m; ++i) {
    double sum = 0;
    for (Index j = 0; j < m; ++j) sum += std::sqrt(slopes[i * m + j] * slopes[j * m + i]);
    if (std::isfinite(sum)) rate = std::max(rate, sum);
  }
  return 1 / rate;
}

bool isAtRest(const Integrator& integrator, double t, const double* state) {
  if (integrator.model().isField) return false;
  const Index m = integrator.model().size;
  Values f(m), jacobian(m * m);
  bool rests = integrator.linearize(t, state, f.data(), jacobian.data());
  for (Index i = 0; rests && i < m; ++i) {
    double terms = 0;
    for (Index j = 0; j < m; ++j) terms += std::abs(jacobian[i * m + j] * state[j]);
    rests = std::abs(f[i]) <= 4 * machineEpsilon * terms;
  }
  return rests;
}

Values hiddenJump(const Integrator& integrator, const Scheme& scheme, double from, double to,
                  const double* states) {
  Values errors;
  if (integrator.model().isField) return errors;
  const auto [first, last] = std::minmax_element(scheme.c, scheme.c + scheme.stages);
  probeEdge(integrator, from, to, states, std::min(*first, 1.0) / 2, false, errors);
  probeEdge(integrator, from, to, states, std::min(1 - *last, 1.0) / 2, true, errors);
  return errors;
}

}  // namespace TimeSchur::Details
