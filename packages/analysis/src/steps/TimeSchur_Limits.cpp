#include "steps/TimeSchur_Limits.hpp"

#include <algorithm>
#include <cmath>

#include "simd/TimeSchur_Lanes.hpp"
#include "steps/TimeSchur_SlopeFunction.hpp"

namespace TimeSchur::Details {

void takeLimits(const std::vector<double>& u, std::vector<double>& slopes,
                const std::function<std::vector<double>(const double* u)>& slopesAt) {
  const auto beside = [&](double relative, double absolute) {
    std::vector<double> moved = u;
    // Unequal, so that a difference of two unknowns moves too.
    for (std::size_t i = 0; i < u.size(); ++i)
      moved[i] += (relative * std::abs(u[i]) + absolute) * (2 + std::sin(static_cast<double>(i)));
    return slopesAt(moved.data());
  };
  for (const double side : {1, -1}) {
    if (std::all_of(slopes.begin(), slopes.end(), [](double x) { return std::isfinite(x); }))
      return;
    const std::vector<double> near = beside(side * 4e-15, side * 1e-150),
                              far = beside(side * 1e-12, side * 1e-100);
    for (std::size_t k = 0; k < slopes.size(); ++k) {
      if (std::isfinite(slopes[k]) || !std::isfinite(near[k] - far[k])) continue;
      slopes[k] = std::abs(near[k] - far[k]) <= 1e-4 * std::abs(near[k]) ? near[k] : 0;
    }
  }
}

void SlopeFunction::evaluateLimits(int size, int lanes, const double* t, const double* u,
                                   const double* p, const double* modes, double* f, double* byState,
                                   double* byParameter) const {
  evaluate(lanes, t, u, p, modes, f, byState, byParameter);
  const int values = size * lanes, first = byState != nullptr ? size * values : 0,
            second = byParameter != nullptr ? static_cast<int>(entries().size()) * lanes : 0;
  if ((allFinite(byState, first) && allFinite(byParameter, second)) || !allFinite(f, values))
    return;
  std::vector<double> slopes(byState, byState + first), unused(values);
  slopes.insert(slopes.end(), byParameter, byParameter + second);
  takeLimits({u, u + values}, slopes, [&](const double* moved) {
    std::vector<double> own(slopes.size());
    evaluate(lanes, t, moved, p, modes, unused.data(), first > 0 ? own.data() : nullptr,
             second > 0 ? &own[first] : nullptr);
    return own;
  });
  std::copy_n(slopes.begin(), first, byState);
  std::copy_n(slopes.begin() + first, second, byParameter);
}

}  // namespace TimeSchur::Details
