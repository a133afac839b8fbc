#pragma once

#include <cmath>

#include "simd/TimeSchur_Lanes.hpp"

namespace TimeSchur::Details {

/// The one controller of step sizes, for every method and model, in each lane of `Value`.
///
/// A step is accepted if its error e, the largest over the components of
///   |estimate| / (relative max(|u before|, |u after|) + absolute),
/// is at most 1. For an estimate of order q, so that e grows as h^(q + 1), the next size is
///   H = safety h e^(-1 / (q + 1)),
/// within the limits below (Hairer, Norsett and Wanner, Solving Ordinary Differential Equations I,
/// II.4). If H has fallen since the last accepted step, from H', the next size is H H / H'. This,
/// Gustafsson's predictive rule (volume II, IV.8), saves rejections on the way into a spike.
class StepController {
 public:
  static constexpr double safety = 0.8;
  static constexpr double mostShrinking = 0.2;
  static constexpr double mostGrowth = 4;        ///< None right after a rejection.
  static constexpr double mostStretching = 1.1;  ///< To reach the end, and leave no sliver.
  /// H' is at most this times its step: a smaller error says little about the trend.
  static constexpr double mostTrend = 1.2;

  /// What the controller carries from one attempt to the next.
  template <class Value>
  struct Memory {
    Value stepSize;
    Value growth = +mostGrowth;
    Value lastIdeal = 0.0;  ///< H'; 0 if there is none.
  };

  TIMESCHUR_INLINE StepController(int order, double longestStep)
      : exponent_(-1.0 / (order + 1)), longestStep_(longestStep) {}

  /// 32 eps |t|: round-off in `t` leaves a shorter step hardly any digits.
  template <class Value>
  TIMESCHUR_INLINE static Value shortestStep(const Value& t) {
    return 32 * machineEpsilon * magnitude(t) + 1e-290;
  }

  /// Where the attempt from `t` ends, on the way to `end`.
  template <class Value>
  TIMESCHUR_INLINE Value endOfStep(const Value& t, const Value& stepSize, const Value& end) const {
    const Value h = larger(smaller(stepSize, Value(longestStep_)), shortestStep(t));
    const Value reach = smaller(mostStretching * h, Value(longestStep_)) + 2.0 * shortestStep(end);
    return blend(end - t <= reach, end, t + h);
  }

  /// Takes in an attempt of length `h`, whose `error` is infinite if it failed.
  template <class Value>
  TIMESCHUR_INLINE Memory<Value> next(const Memory<Value>& memory, const Value& h,
                                      const Value& error) const {
    const MaskOf<Value> accepted = error <= Value(1.0);
    const Value factor = safety * power(smaller(larger(error, Value(1e-30)), Value(1e30)));
    const Value ideal = h * factor;
    const Value trend =
        blend(accepted && ideal < memory.lastIdeal, ideal / memory.lastIdeal, Value(1.0));
    // A stretched attempt that fails must not be stretched to the same end again.
    const Value base = blend(accepted, h, smaller(h, memory.stepSize));
    const Value size = base * smaller(larger(factor * trend, Value(+mostShrinking)), memory.growth);
    // A step that was shortened to reach the end does not lower the step size.
    const MaskOf<Value> wasCut = mostStretching * h < memory.stepSize && factor >= Value(1.0);
    return {blend(wasCut, larger(size, smaller(memory.stepSize, Value(longestStep_))), size),
            blend(accepted, Value(+mostGrowth), Value(1.0)),
            blend(accepted, h * smaller(factor, Value(+mostTrend)), memory.lastIdeal)};
  }

  /// The error that stands for a step `ratio` times as long as it may be.
  template <class Value>
  TIMESCHUR_INLINE Value errorOfLength(const Value& ratio) const {
    return exp(log(larger(ratio, Value(1e-9))) * (-1 / exponent_));
  }

  /// Whether an attempt from `t` with this size cannot be retried with a shorter one.
  template <class Value>
  TIMESCHUR_INLINE static MaskOf<Value> isShortest(const Value& t, const Value& stepSize) {
    return stepSize <= shortestStep(t);
  }

 private:
  TIMESCHUR_INLINE double power(double x) const { return ::pow(x, exponent_); }
  template <class Value>
  TIMESCHUR_INLINE Value power(const Value& x) const {
    return exp(exponent_ * log(x));
  }

  double exponent_;
  double longestStep_;
};

/// The tolerances of a step, for each component.
struct StepTolerances {
  double relative = 0;
  const double* absolute = nullptr;
  int integral = -1;  ///< The component that sums a response, if one does.

  template <class Value>
  TIMESCHUR_INLINE Value allowed(int i, const Value& before, const Value& after) const {
    return relative * larger(magnitude(before), magnitude(after)) + absolute[i];
  }

  /// The same for the error of a step. Those of the integral add up, so it is measured by its
  /// increment, and by a small share of its total where the integrand vanishes.
  template <class Value>
  TIMESCHUR_INLINE Value ofError(int i, const Value& before, const Value& after) const {
    if (i != integral) return allowed(i, before, after);
    return relative * magnitude(after - before) +
           (1e-4 * relative + 16 * machineEpsilon) * magnitude(after) + absolute[i];
  }
};

}  // namespace TimeSchur::Details
