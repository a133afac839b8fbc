#include "accuracy/TimeSchur_Noise.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "simd/TimeSchur_Lanes.hpp"

namespace TimeSchur::Details {
namespace {

constexpr Index group = 8;

/// The noise that would explain the largest difference of `order`, 4 or 6, among a group of values.
double noiseOf(const double* values, Index stride, int order) {
  std::array<double, group> table{};
  for (Index k = 0; k < group; ++k) table[k] = values[k * stride];
  for (int pass = 1; pass <= order; ++pass) {
    for (Index k = 0; k + pass < group; ++k) table[k] = table[k + 1] - table[k];
  }
  double largest = 0;
  for (Index k = 0; k + order < group; ++k) largest = std::max(largest, magnitude(table[k]));
  return largest / std::sqrt(order == 4 ? 70.0 : 924.0);
}

}  // namespace

std::vector<double> noiseInTime(const std::function<bool(double, double*)>& evaluate, int size,
                                double t, double span, const Communicator& comm) {
  std::vector<double> noise(size, 0.0), values(2 * group * size);
  std::vector<bool> showsItself(size, false);
  const double widest = 1e-7 * span;
  if (!evaluate(t, values.data())) return noise;
  // Pure round-off takes only a few values, so two that agree do not show that f is constant.
  bool varies = false;
  double* const other = values.data() + size;
  for (Index k = group; !varies && k > 0; --k) {
    if (!evaluate(t + static_cast<double>(2 * k) * widest, other)) return noise;
    varies = !comm.allInSpace(std::equal(other, other + size, values.data()));
  }
  if (!varies) return noise;

  // An irrational ratio, lest the spacing be a multiple of the function's own quantum.
  for (double spacing = std::max(23.1407 * machineEpsilon * magnitude(t), 1e-12 * widest);
       spacing <= widest; spacing *= 97.4091) {
    for (Index k = 1; k < 2 * group; ++k) {
      if (!evaluate(t + static_cast<double>(k) * spacing, values.data() + k * size)) return noise;
    }
    for (int i = 0; i < size; ++i) {
      const double *first = values.data() + i, *second = first + group * size;
      // A single jump spoils only one of the two groups.
      const double fourth = std::min(noiseOf(first, size, 4), noiseOf(second, size, 4));
      const double sixth = std::max(noiseOf(first, size, 6), noiseOf(second, size, 6));
      showsItself[i] = showsItself[i] || !(fourth <= 8 * sixth && isFinite(fourth));
      if (!showsItself[i]) noise[i] = std::max(noise[i], fourth);
    }
  }
  return noise;
}

}  // namespace TimeSchur::Details
