#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// y += a x
inline void addScaled(double a, const std::vector<double>& x, double* y) {
  for (std::size_t i = 0; i < x.size(); ++i) y[i] += a * x[i];
}

/// a' b over all ranks in space, for this rank's `size` entries.
inline double dot(const Communicator& comm, const double* a, const double* b, Index size) {
  double sum = std::inner_product(a, a + size, b, 0.0);
  comm.sumInSpace(&sum, 1);
  return sum;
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
