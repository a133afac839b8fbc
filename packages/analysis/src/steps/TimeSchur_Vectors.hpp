#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// y += a x
inline void addScaled(double a, const std::vector<double>& x, double* y) {
  for (std::size_t i = 0; i < x.size(); ++i) y[i] += a * x[i];
}

/// The largest |x(i)| / weights(i) on all ranks in space, or with no weights the largest |x(i)|.
/// Infinite if one is NaN.
inline double maxNorm(const Communicator& comm, const std::vector<double>& x,
                      const std::vector<double>& weights = {}) {
  double norm = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double own = std::abs(x[i]) / (weights.empty() ? 1 : weights[i]);
    norm = std::isnan(own) ? HUGE_VAL : std::max(norm, own);
  }
  return comm.maxInSpace(norm);
}

}  // namespace TimeSchur::Details
