#pragma once

#include <algorithm>
#include <utility>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Details {

/// Chooses the length of each time window from how the earlier ones went: it shrinks on trouble
/// and grows again. When even a few steps cannot be solved at once, it calls for sequential
/// stepping, for longer each time that this happens again.
class WindowControl {
 public:
  explicit WindowControl(Index largest) : largest_(largest), limit_(largest) {}

  /// The most steps to attempt.
  Index limit() const { return limit_; }
  /// The most steps the predictor may take, which bounds how much happens within a window.
  Index predictorBudget() const { return predictorBudget_; }
  /// The steps to take sequentially before the next attempt.
  Index takeSequentialSteps() { return std::min(largest_, std::exchange(sequentialSteps_, 0)); }

  void succeeded(Index steps, int iterations) {
    if (steps > smallest) nextSequentialSteps_ = smallest;
    if (iterations > easyIterations) return;
    if (steps == limit_) {
      limit_ = limit_ > largest_ / 2 ? largest_ : 2 * limit_;
    } else {
      predictorBudget_ = std::min(2 * predictorBudget_, mostPredictorSteps);
    }
  }

  /// Of `steps`, the first `converged` are kept, and the first `finite` were not hopeless.
  void failed(Index steps, Index converged, Index finite) {
    if (steps <= smallest && converged == 0) {
      sequentialSteps_ = nextSequentialSteps_;
      nextSequentialSteps_ = std::min(4 * nextSequentialSteps_, Index{1} << 40);
    }
    const Index promising = std::clamp(finite - converged, steps / 8, steps / 2);
    limit_ = std::min(largest_, std::max(promising, smallest));
  }

 private:
  static constexpr Index smallest = 4;
  static constexpr int easyIterations = 6;
  static constexpr Index mostPredictorSteps = 1 << 14;

  Index largest_;
  Index limit_;
  Index predictorBudget_ = 256;
  Index sequentialSteps_ = 0;
  Index nextSequentialSteps_ = smallest;
};

}  // namespace TimeSchur::Details
