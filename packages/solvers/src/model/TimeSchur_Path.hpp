#pragma once

#include <vector>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Details {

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

  void append(double time, const double* state);

  /// From the parabola through each pair of steps; past the end, the last state. Quickest for
  /// neighbouring times.
  void stateAt(double t, double* result) const;

 private:
  int size_;
  std::vector<double> times_;
  std::vector<double> states_;
  mutable Index cursor_ = 0;  // the first point of a pair
};

}  // namespace TimeSchur::Details
