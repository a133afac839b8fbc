#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "steppers/TimeSchur_Collocation.hpp"

namespace TimeSchur::Details {

/// The solution within one step, as the polynomial through its values at Chebyshev points.
class DenseOutput {
 public:
  /// Point `k` of 0 to `degree`, as a fraction of the step. They include both ends.
  static double node(int k, int degree) { return (1 - std::cos(std::acos(-1.0) * k / degree)) / 2; }

  /// `values` has a state of `size` entries for each node.
  DenseOutput(double from, double to, int size, std::vector<double> values)
      : from_(from), to_(to), size_(size), values_(std::move(values)) {
    const int degree = static_cast<int>(values_.size()) / size - 1;
    for (int k = 0; k <= degree; ++k) nodes_.push_back(node(k, degree));
  }

  bool covers(double t) const { return from_ < t && t < to_; }

  std::vector<double> at(double t) const {
    std::vector<double> state(values_.begin(), values_.begin() + size_);
    for (int k = 1; k < static_cast<int>(nodes_.size()); ++k) {
      const double weight = lagrange(nodes_, k, (t - from_) / (to_ - from_));
      for (int i = 0; i < size_; ++i) state[i] += weight * (values_[k * size_ + i] - values_[i]);
    }
    return state;
  }

 private:
  double from_;
  double to_;
  int size_;
  std::vector<double> values_;
  std::vector<double> nodes_;
};

}  // namespace TimeSchur::Details
