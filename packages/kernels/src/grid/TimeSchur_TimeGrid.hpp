#pragma once

#include <vector>

#include "device/TimeSchur_Array.hpp"
#include "simd/TimeSchur_Lanes.hpp"

namespace TimeSchur::Details {

/// Consecutive steps of one size: step k of the run starts at origin + (offset + k) stepSize.
struct Run {
  double origin;
  double offset;
  double stepSize;
  Index length;
  double inset = 0;  ///< As in Clock.
};

/// The time points of a solve, by formula or by list. A uniform grid takes no memory.
class TimeGrid {
 public:
  TimeGrid() = default;

  static TimeGrid byCount(double start, double end, Index steps);
  /// Steps of the given size and, unless that ends on `end` to round-off, a last shorter one.
  static TimeGrid byStepSize(double start, double end, double stepSize);
  /// `times` increase strictly and include both ends. They are those of the points from
  /// `firstPoint` on.
  static TimeGrid byPoints(const std::vector<double>& times, Index firstPoint = 0);

  TIMESCHUR_INLINE Index steps() const { return steps_; }
  TIMESCHUR_INLINE bool isUniform() const { return points_.data() == nullptr; }

  TIMESCHUR_INLINE double time(Index point) const {
    if (!isUniform()) return points_(point - firstPoint_);
    return point == steps_ ? end_ : multiplyAdd(static_cast<double>(point), stepSize_, start_);
  }

  /// The run that begins with `step`.
  TIMESCHUR_INLINE Run run(Index step) const {
    if (step < equalSteps_) {
      return {start_, static_cast<double>(step), stepSize_, equalSteps_ - step};
    }
    return {time(step), 0, time(step + 1) - time(step), 1};
  }

  /// Whether `step` and all steps before it have the one size of a uniform grid.
  TIMESCHUR_INLINE bool hasCommonSize(Index step) const { return step < equalSteps_; }
  TIMESCHUR_INLINE double stepSize(Index step) const { return run(step).stepSize; }

  /// The last point at or before `t`; the first if there is none.
  Index pointAtOrBefore(double t) const;

  /// This grid for kernels on `device` that read only the points from `first` to `last`.
  TimeGrid on(const Device& device, Index first, Index last) const;

 private:
  double start_ = 0;
  double end_ = 0;
  double stepSize_ = 0;
  Index steps_ = 0;
  Index equalSteps_ = 0;  // the leading steps, which have size stepSize_
  Index firstPoint_ = 0;
  Array points_;
};

}  // namespace TimeSchur::Details
