#pragma once

#include <vector>

#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// States at increasing times, which every rank holds whole: a guess, or one window of error
/// control. The steps come in pairs.
class Path {
 public:
  Path(double time, const double* state, int size)
      : size_(size), times_{time}, states_(state, state + size) {}

  int size() const { return size_; }
  Index steps() const { return static_cast<Index>(times_.size()) - 1; }
  const std::vector<double>& times() const { return times_; }
  const double* state(Index point) const { return states_.data() + point * size_; }

  void append(double time, const double* state);

  /// Makes the ranks agree on the path that ends first, in case the model misbehaved on some of
  /// them. Collective.
  void agree(const Communicator& comm);

  /// From the parabola through each pair; past the end, the last state. Quickest for neighbouring
  /// times.
  void stateAt(double t, double* result) const;

 private:
  int size_;
  std::vector<double> times_;
  std::vector<double> states_;
  mutable Index cursor_ = 0;  // the first point of a pair
};

}  // namespace TimeSchur::Details
