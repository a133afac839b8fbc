#pragma once

#include <algorithm>
#include <utility>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Details {

/// Chooses the length of each time window: it doubles after fast convergence, and falls to between
/// 1/8 and 1/2 after a failure. When even a few steps cannot be solved at once, it calls for
/// sequential stepping, four times as long each time.
class WindowControl {
 public:
  explicit WindowControl(Index largest) : largest_(largest), limit_(largest) {}

  /// The most steps to attempt.
  Index limit() const { return limit_; }
  /// The most steps the predictor may take, which bounds how much happens within a window.
  Index predictorBudget() const { return predictorBudget_; }
  /// The steps to take sequentially before the next attempt.
  Index takeSequentialSteps() { return std::min(largest_, std::exchange(sequentialSteps_, 0)); }

  /// Whether the last attempt kept at most 1/16 of its steps, so that the next needs a line search.
  bool wantsDamping() const { return wantsDamping_; }

  void succeeded(Index steps, bool convergedFast) {
    wantsDamping_ = false;
    if (steps > smallest) nextSequentialSteps_ = smallest;
    if (!convergedFast) return;
    if (steps == limit_) {
      limit_ = limit_ > largest_ / 2 ? largest_ : 2 * limit_;
    } else {
      predictorBudget_ = std::min(2 * predictorBudget_, mostPredictorSteps);
    }
  }

  /// Of `steps`, the first `converged` are kept, and the first `finite` stayed finite.
  void failed(Index steps, Index converged, Index finite) {
    wantsDamping_ = converged <= steps / 16;
    if (steps <= smallest && converged == 0) {
      sequentialSteps_ = nextSequentialSteps_;
      nextSequentialSteps_ = std::min(4 * nextSequentialSteps_, Index{1} << 40);
    }
    const Index promising = std::clamp(std::max(finite, converged), steps / 8, steps / 2);
    limit_ = std::min(largest_, std::max(promising, smallest));
  }

 private:
  static constexpr Index smallest = 4;

  static constexpr Index mostPredictorSteps = 1 << 14;

  Index largest_;
  Index limit_;
  Index predictorBudget_ = 256;
  Index sequentialSteps_ = 0;
  bool wantsDamping_ = false;
  Index nextSequentialSteps_ = smallest;
};

}  // namespace TimeSchur::Details
