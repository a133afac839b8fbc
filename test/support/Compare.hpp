#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace TimeSchur::Testing {

/// The largest difference over the largest entry of `want`; infinite for NaN or another length.
inline double relativeDistance(const std::vector<double>& got, const std::vector<double>& want) {
  if (got.size() != want.size()) return HUGE_VAL;
  double difference = 0;
  double size = 1e-300;
  for (std::size_t i = 0; i < got.size(); ++i) {
    if (!std::isfinite(got[i] - want[i])) return HUGE_VAL;
    difference = std::max(difference, std::abs(got[i] - want[i]));
    size = std::max(size, std::abs(want[i]));
  }
  return difference / size;
}

}  // namespace TimeSchur::Testing
