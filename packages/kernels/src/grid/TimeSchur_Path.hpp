#pragma once

#include <vector>

#include "simd/TimeSchur_Lanes.hpp"

namespace TimeSchur::Details {

/// A Path as kernels read it.
struct PathView {
  const double* times;
  const double* states;
  Index steps;
  int size;

  /// From the parabola through each pair of steps; past the end, the last state. `pair` is the
  /// first point of the pair that served last, which saves the search for a neighbouring time.
  TIMESCHUR_INLINE void stateAt(double t, Index& pair, double* result) const {
    if (steps < 2 || t >= times[steps]) {
      for (int i = 0; i < size; ++i) result[i] = states[steps * size + i];
      return;
    }
    if (t < times[pair] || (pair + 2 < steps && t > times[pair + 2])) pair = pairAround(t);
    const Index first = pair < steps - 2 ? pair : steps - 2;
    const double* time = times + first;
    const double linear = (t - time[0]) / (time[1] - time[0]);
    const double curved = (t - time[0]) / (time[2] - time[0]) * (t - time[1]) / (time[2] - time[1]);
    const double stretch = (time[2] - time[1]) / (time[1] - time[0]);
    for (Index i = 0, at = first * size; i < size; ++i, ++at) {
      const double a = states[at], b = states[at + size], c = states[at + 2 * Index{size}];
      const double parabola = a + linear * (b - a) + curved * (c - b - stretch * (b - a));
      // After a stiff drop the parabola overshoots, and a change of sign may leave the model's
      // domain.
      const bool flips = a * b > 0 && b * c > 0 && parabola * b <= 0;
      result[i] = flips ? b : parabola;
    }
  }

  TIMESCHUR_INLINE Index pairAround(double t) const {
    Index low = 0, high = (steps - 1) / 2;
    while (low < high) {
      const Index middle = high - (high - low) / 2;
      (times[2 * middle] < t ? low = middle : high = middle - 1);
    }
    return 2 * low;
  }
};

/// States at increasing times, which every rank holds whole: a guess, or a short stretch of the
/// solution.
class Path {
 public:
  Path(double time, const double* state, int size)
      : size_(size), times_{time}, states_(state, state + size) {}

  int size() const { return size_; }
  Index steps() const { return static_cast<Index>(times_.size()) - 1; }
  const std::vector<double>& times() const { return times_; }
  const double* state(Index point) const { return states_.data() + point * size_; }

  void append(double time, const double* state) {
    times_.push_back(time);
    states_.insert(states_.end(), state, state + size_);
  }

  PathView view() const { return {times_.data(), states_.data(), steps(), size_}; }
  void stateAt(double t, double* result) const { view().stateAt(t, pair_, result); }

 private:
  int size_;
  std::vector<double> times_;
  std::vector<double> states_;
  mutable Index pair_ = 0;
};

}  // namespace TimeSchur::Details
