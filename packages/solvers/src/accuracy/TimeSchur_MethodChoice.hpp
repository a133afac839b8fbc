#pragma once

#include <algorithm>

#include "adaptive/TimeSchur_Burst.hpp"
#include "model/TimeSchur_Method.hpp"

namespace TimeSchur::Details {

/// Which of two methods takes a lane's next burst. The explicit pair is stable up to h rho = 6.4,
/// for the spectral radius rho of df/du. If its steps stay near that, stability limits them, and
/// the implicit method is tried. If that one's steps are no longer, it gives way again, and the
/// next trial waits twice as long.
class MethodChoice {
 public:
  explicit MethodChoice(Method method = Method::Stepper) : method_(method) {}

  Method method() const { return method_; }

  /// Takes in the burst that `lane` has had, and suits the lane to a new method. Only for a model
  /// that switches. A lane that is stuck with the explicit pair is set free for the other.
  void update(Lane& lane) {
    if (lane.isStuck) {
      if (method_ == Method::NonStiff) change(Method::Stepper, lane);
      return;
    }
    if (lane.steps < fewestSteps) return;
    const double stiffness = lane.stiffness / lane.steps;
    if (method_ == Method::NonStiff) {
      bursts_ = stiffness > nearLimit ? bursts_ + 1 : 0;
      if (bursts_ >= patience_) change(Method::Stepper, lane);
    } else if (++bursts_; stiffness < pastLimit) {
      patience_ = bursts_ <= 2 ? std::min(2 * patience_, 1 << 20) : 1;
      change(Method::NonStiff, lane);
    }
  }

 private:
  static constexpr double nearLimit = 4.5;
  static constexpr double pastLimit = 8;
  static constexpr int fewestSteps = 8;  // to judge by

  void change(Method method, Lane& lane) {
    method_ = method;
    bursts_ = 0;
    lane.control = {lane.control.stepSize};
    lane.isStuck = false;
  }

  Method method_;
  int bursts_ = 0;    // near the limit in a row, or since the implicit method took over
  int patience_ = 1;  // bursts near the limit before a trial
};

}  // namespace TimeSchur::Details
