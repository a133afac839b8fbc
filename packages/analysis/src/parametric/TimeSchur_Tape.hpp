#pragma once

#include <algorithm>
#include <vector>

#include "simd/TimeSchur_Pack.hpp"

namespace TimeSchur::Details {

/// Differentials as sums of earlier ones, d(k) = a d(i) + b d(j), in each lane of a `Value`. The
/// first are those of the independent variables. One sweep back gives the gradient of any of them.
template <class Value>
class Tape {
 public:
  /// Forgets all sums.
  void restart(int variables) {
    variables_ = variables;
    sums_.clear();
  }

  /// Returns k.
  __attribute__((noinline)) int add(const Value& a, int i, const Value& b, int j) {
    sums_.emplace_back(a, i, b, j);
    return variables_ + static_cast<int>(sums_.size()) - 1;
  }

  /// Finds the gradient of weight d(k). With a negative k, that is zero.
  void sweep(const Value& weight, int k) {
    isReached_.assign(std::max(k + 1, variables_), 0);
    if (adjoints_.size() < isReached_.size()) adjoints_.resize(isReached_.size());
    if (k >= 0) accumulate(k, weight);
    for (const Value zero = 0.0; k >= variables_; --k) {
      if (isReached_[k] == 0) continue;
      // What a lane has not selected may have no derivative there, and 0 NaN must be 0.
      const Value adjoint = adjoints_[k];
      const MaskOf<Value> isUnused = adjoint == zero;
      const Sum& sum = sums_[k - variables_];
      accumulate(sum.i, blend(isUnused, zero, adjoint * sum.a));
      accumulate(sum.j, blend(isUnused, zero, adjoint * sum.b));
    }
  }

  /// Of the last sweep.
  Value derivative(int variable) const {
    return isReached_[variable] != 0 ? adjoints_[variable] : Value(0.0);
  }

 private:
  struct Sum {
    Sum(const Value& ofFirst, int first, const Value& ofSecond, int second)
        : a(ofFirst), b(ofSecond), i(first), j(second) {}

    Value a, b;
    int i, j;
  };

  TIMESCHUR_HOST_INLINE void accumulate(int k, const Value& term) {
    adjoints_[k] = isReached_[k] != 0 ? adjoints_[k] + term : term;
    isReached_[k] = 1;
  }

  int variables_ = 0;
  std::vector<Sum> sums_;
  std::vector<Value> adjoints_;  // where they are reached
  std::vector<char> isReached_;
};

}  // namespace TimeSchur::Details
