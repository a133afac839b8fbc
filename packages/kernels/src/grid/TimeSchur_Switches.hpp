#pragma once

#include "simd/TimeSchur_Lanes.hpp"

namespace TimeSchur::Details {

/// The increasing times at which f may jump or kink. Chosen steps end on them, and keep their
/// stages a margin away from both ends, so that each step sees only its own side.
struct Switches {
  const double* times = nullptr;
  Index count = 0;

  /// A few units of round-off, by which a listed time may miss the true one.
  template <class Value>
  TIMESCHUR_INLINE static Value margin(const Value& t) {
    return 4 * machineEpsilon * magnitude(t) + 1e-300;
  }
  /// The margin as a fraction of the step from `from` to `to`.
  template <class Value>
  TIMESCHUR_INLINE static Value inset(const Value& from, const Value& to) {
    return smaller(Value(0.5), margin(larger(magnitude(from), magnitude(to))) / (to - from));
  }

  /// Whether switch `k` lies before `t`, or within the margin after it.
  TIMESCHUR_INLINE bool isPassed(Index k, double t) const {
    return k < count && times[k] <= t + margin(t) / 2;
  }
  /// The first that is not passed at `t`; `count` if there is none.
  TIMESCHUR_INLINE Index firstAfter(double t) const {
    Index low = 0, high = count;
    // The rows of a table are mostly evenly spaced, and a search among them misses the cache.
    if (count > 16 && t > times[0] && t < times[count - 1]) {
      const auto guess = static_cast<Index>((t - times[0]) / (times[count - 1] - times[0]) *
                                            static_cast<double>(count - 1));
      if (guess > 0 && isPassed(guess - 1, t)) low = guess;
      if (guess + 2 < count && !isPassed(guess + 2, t)) high = guess + 2;
    }
    while (low < high) {
      const Index middle = low + (high - low) / 2;
      (isPassed(middle, t) ? low = middle + 1 : high = middle);
    }
    return low;
  }
  /// Where steps must end on the way to `end`, if `k` is the next switch.
  TIMESCHUR_INLINE double stop(Index k, double end) const {
    return k < count && times[k] < end - margin(end) / 2 ? times[k] : end;
  }
};

}  // namespace TimeSchur::Details
