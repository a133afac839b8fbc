#pragma once

#include "adaptive/TimeSchur_Lane.hpp"
#include "adaptive/TimeSchur_Method.hpp"

namespace TimeSchur::Details {

/// Which method takes a lane's next burst. The pair of order 8 gives way where something other than
/// accuracy limits its steps:
///  - to the implicit method, if they stay near its limit of stability, h rho = 6.4 for the
///    spectral radius rho of df/du;
///  - to the pair of order 4, which costs a third, if nearly all of them end on a switch.
/// If that gains nothing it returns, and the next trial waits twice as long.
class MethodChoice {
 public:
  /// To start with the implicit method is no trial of it, however soon that ends.
  TIMESCHUR_INLINE explicit MethodChoice(Method method = Method::Stepper)
      : method_(method), bursts_(method == Method::Stepper ? longestTrial : 0) {}

  TIMESCHUR_INLINE Method method() const { return method_; }

  /// Updates the choice after a burst of `lane`, and resets the lane's controller if the method
  /// changes. Only for a model that switches. A lane that is stuck with an explicit pair retries
  /// with the implicit method.
  TIMESCHUR_INLINE void update(Lane& lane) {
    if (lane.isStuck) {
      if (method_ != Method::Stepper) change(Method::Stepper, lane);
      return;
    }
    if (lane.steps < fewestSteps) return;
    const double stiffness = lane.stiffness / lane.steps;
    if (method_ == Method::NonStiff) {
      const bool isCutShort = 8 * lane.switches >= 7 * lane.steps && stiffness < 2;
      bursts_ = stiffness > nearLimit || isCutShort ? bursts_ + 1 : 0;
      if (bursts_ >= burstsBeforeTrial_) change(isCutShort ? Method::Short : Method::Stepper, lane);
    } else if (++bursts_; method_ == Method::Short ? lane.attempts > 3 * lane.switches
                                                   : stiffness < pastLimit) {
      burstsBeforeTrial_ = bursts_ <= longestTrial ? smaller(2.0 * burstsBeforeTrial_, 1e6) : 1;
      change(Method::NonStiff, lane);
    }
  }

 private:
  static constexpr double nearLimit = 4.5;
  static constexpr double pastLimit = 8;
  static constexpr int fewestSteps = 8;   // to judge by
  static constexpr int longestTrial = 2;  // in bursts

  TIMESCHUR_INLINE void change(Method method, Lane& lane) {
    method_ = method;
    bursts_ = 0;
    lane.control = {lane.control.stepSize};
    lane.isStuck = false;
  }

  Method method_;
  int bursts_;  // in a row that call for a trial, or since another method took over
  double burstsBeforeTrial_ = 1;  // such bursts before a trial
};

}  // namespace TimeSchur::Details
