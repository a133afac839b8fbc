#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

namespace TimeSchur::Details {

/// Detects Zeno behaviour: resets that accumulate at one time, as a ball's bounces do. That must be
/// seen early: round-off loses the last of them, and the ball then falls through its floor.
///
/// If the intervals shrink by the ratio r, they add up to d / (1 - r) from an interval d on. Resets
/// accumulate once that is below 1e-5 of the time for which they have been shrinking, or the next
/// is below what can be resolved.
class ZenoDetector {
 public:
  /// Records a reset by `event` at `t`, and says whether the resets accumulate.
  bool note(int event, double t, double resolvable) {
    const double interval = t - time_, ratio = interval / interval_;
    const bool isTooShort = interval * std::min(1.0, ratio) <= resolvable;
    if (!(ratio < 1 || isTooShort)) {
      since_ = time_;
      streak_ = 0;
    } else {
      if (!std::isfinite(since_)) since_ = time_;
      // Different events may close in on each other a few times by chance.
      streak_ += event == event_ ? 4 : 1;
    }
    event_ = event;
    time_ = t;
    interval_ = interval;
    const double slowest = std::max(ratio, std::exchange(ratio_, ratio));
    return isTooShort ? streak_ >= 8
                      : streak_ >= 12 && interval < 1e-5 * (1 - slowest) * (t - since_);
  }

 private:
  int event_ = -1;
  int streak_ = 0;
  double time_ = -HUGE_VAL;
  double interval_ = HUGE_VAL;
  double ratio_ = 1;
  double since_ = -HUGE_VAL;
};

}  // namespace TimeSchur::Details
