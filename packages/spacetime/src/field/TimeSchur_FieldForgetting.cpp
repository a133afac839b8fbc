#include "field/TimeSchur_FieldForgetting.hpp"

#include <algorithm>
#include <cmath>

namespace TimeSchur::Details {
namespace {

constexpr double change = 1e-3;  // of each unknown's size
constexpr Index comparisons = 32;

// The fast modes fade first, so the rate is measured between these fractions of the change.
constexpr double fitFrom = 0.1;
constexpr double fitTo = 1e-3;

}  // namespace

Forgetting forgettingOfOneChange(Integrator& integrator, Method method, const Path& path) {
  const int n = path.size();
  const std::vector<double> sizes = integrator.sizesAlong(path);
  std::vector<double> states(2 * n), ends(n);
  for (int i = 0; i < n; ++i) {
    states[i] = path.state(0)[i];
    // Of one sign, so that it has its share of the slowest mode.
    states[n + i] = states[i] + change * sizes[i] * (0.75 + 0.25 * std::sin(i));
  }
  Sweep sweep;
  sweep.segments = 1;
  sweep.grid = TimeGrid::byPoints(path.times());
  sweep.stride = divideUp(path.steps(), comparisons);
  sweep.ends = ends.data();
  double from = path.times().front(), leftThen = 1;
  for (; sweep.firstStep < path.steps(); sweep.firstStep += sweep.stride) {
    sweep.endStep = std::min(sweep.firstStep + sweep.stride, path.steps());
    for (double* state : {states.data(), states.data() + n}) {
      sweep.starts = state;
      integrator.advanceReplicated(method, sweep, 1e-4);
      std::copy(ends.begin(), ends.end(), state);
    }
    double left = smallestNormal;
    for (int i = 0; i < n; ++i) {
      const double own = magnitude(states[n + i] - states[i]) / (change * sizes[i]);
      left = isFinite(own) ? std::max(left, own) : HUGE_VAL;
    }
    left = integrator.comm().maxInSpace(left);
    const double t = path.times()[sweep.endStep];
    if (left <= fitTo) return {(t - from) / std::log(leftThen / left)};
    if (left > 1 / fitTo) break;
    if (left > fitFrom) std::tie(from, leftThen) = std::pair(t, left);
  }
  return {};
}

}  // namespace TimeSchur::Details
