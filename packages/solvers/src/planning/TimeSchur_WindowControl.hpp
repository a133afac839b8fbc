#pragma once

#include <algorithm>
#include <limits>
#include <utility>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Details {

/// Chooses the length of each time window, on a given grid and from a tolerance alike. It falls
/// after a failure and doubles after fast convergence. Where windows gain nothing it calls for
/// sequential steps, so many that the windows between them take an ever smaller part of the time.
class WindowControl {
 public:
  /// The most steps to attempt, if memory allows them.
  Index limit() const { return limit_; }
  /// The most steps the predictor may take, which bounds how much happens within a window.
  Index predictorBudget() const { return predictorBudget_; }
  /// The sequential steps that are due before the next window.
  Index sequentialSteps() const { return sequentialDue_; }
  /// Whether the last attempt kept at most 1/16 of its steps, so that the next needs a line search.
  bool wantsDamping() const { return wantsDamping_; }

  /// `wasPredicted`: the window ended where the prediction did.
  void succeeded(Index steps, bool convergedFast, bool wasPredicted) {
    wantsDamping_ = false;
    if (steps > smallest) sequentialTaken_ = 0;
    if (!convergedFast) return;
    if (wasPredicted) {
      predictorBudget_ = std::min(2 * predictorBudget_, mostPredictorSteps);
    } else if (limit_ < unlimited / 2) {
      limit_ *= 2;
    }
  }

  /// Of `steps`, the first `converged` are kept, and the first `finite` stayed finite. A failure
  /// wastes the rest of its window, so the next is at most twice as long as the part that looked
  /// promising, and half as long as this one. With no such part it has an eighth.
  void failed(Index steps, Index converged, Index finite) {
    wantsDamping_ = converged <= steps / 16;
    const Index promising = std::max(finite, converged);
    limit_ = std::max(promising > 0 ? std::min(2 * promising, steps / 2) : steps / 8, smallest);
    predictorBudget_ = std::max(predictorBudget_ / 2, fewestPredictorSteps);
    if (converged > smallest) sequentialTaken_ = 0;
    if (steps <= smallest && converged == 0) pause(smallest);
  }

  /// No window is to be tried for `least` steps, nor until the steps since the last one that
  /// succeeded are four times as many.
  void pause(Index least) { sequentialDue_ = std::max(least, 3 * sequentialTaken_); }
  /// The same for just `steps` steps.
  void probe(Index steps) { sequentialDue_ = steps; }

  /// What made a window fail may be past, so the next may be twice as long as these steps.
  /// Those that were `rejected` count towards the steps that are due, but lengthen no later pause.
  void steppedSequentially(Index steps, Index rejected = 0) {
    sequentialDue_ = std::max<Index>(sequentialDue_ - steps - rejected, 0);
    sequentialTaken_ += steps;
    limit_ = std::max(limit_, 2 * sequentialTaken_);
  }

 private:
  static constexpr Index smallest = 4;
  static constexpr Index unlimited = std::numeric_limits<Index>::max();
  static constexpr Index fewestPredictorSteps = 16;
  static constexpr Index mostPredictorSteps = 1 << 14;

  Index limit_ = unlimited;
  Index predictorBudget_ = 256;
  Index sequentialDue_ = 0;
  Index sequentialTaken_ = 0;
  bool wantsDamping_ = false;
};

}  // namespace TimeSchur::Details
