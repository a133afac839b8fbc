#pragma once

#include "grid/TimeSchur_Switches.hpp"
#include "grid/TimeSchur_TimeGrid.hpp"
#include "steppers/TimeSchur_Scheme.hpp"
#include "steppers/TimeSchur_StageOptions.hpp"

namespace TimeSchur::Details {

/// Where and why a segment stopped early.
struct Stop {
  Index step = 0;
  StepFailure cause = StepFailure::None;
};

/// A request to step across independent segments of time, each from its own start.
///
/// A state has width = scheme.history * size entries, the latest time point first. Arrays hold one
/// item for each segment and live on `device`; the grid and the options are the host's. A segment
/// whose step fails ends in NaN.
struct Sweep {
  const Device* device = nullptr;  ///< The host, if null.
  Index segments = 0;

  /// Segment s takes the steps from firstStep + s * stride, up to the next segment or endStep.
  TimeGrid grid;
  Index firstStep = 0;
  Index stride = 1;
  Index endStep = 0;
  Index segmentsPerSubdomain = 1;  ///< For counting: these share a processor.
  Index mostSteps = 0;             ///< Unless 0, each segment ends after this many.
  Index skippedSteps = 0;          ///< The first segment's start lies this far into it.

  /// If given, replaces the grid: segment s goes from spans[2 s] to spans[2 s + 1] in `stride`
  /// equal steps.
  const double* spans = nullptr;
  bool isOneSided = false;  ///< The spans may end on Switches.
  /// With -1, the model sees each time negated, and so runs backward.
  double direction = 1;

  StageOptions stageOptions;
  Tangent tangent = Tangent::None;

  const double* starts = nullptr;
  double* ends = nullptr;
  double* tangents = nullptr;    ///< width x width, by columns; needed unless tangent is None.
  double* trajectory = nullptr;  ///< Optional: `size` entries after each step; see slotOf().
  Stop* stops = nullptr;         ///< Optional.

  TIMESCHUR_INLINE Index begin(Index segment) const {
    return spans != nullptr ? 0 : firstStep + (segment == 0 ? skippedSteps : segment * stride);
  }
  TIMESCHUR_INLINE Index end(Index segment) const {
    const Index full = spans != nullptr
                           ? stride
                           : firstStep + segment * stride + (mostSteps > 0 ? mostSteps : stride);
    return spans != nullptr || full < endStep ? full : endStep;
  }
  /// The place in `trajectory` of the state after `step`.
  TIMESCHUR_INLINE Index slotOf(Index segment, Index step) const {
    return spans != nullptr ? segment * stride + step : step - firstStep;
  }
  TIMESCHUR_INLINE Index subdomainOf(Index segment) const { return segment / segmentsPerSubdomain; }
  TIMESCHUR_INLINE Index subdomains() const {
    return segments > 0 ? subdomainOf(segments - 1) + 1 : 0;
  }

  /// Whether `count` segments from `first` on all take `stride` steps of one size, and report no
  /// stops.
  TIMESCHUR_INLINE bool areAlike(Index first, Index count) const {
    const Index last = firstStep + (first + count) * stride;
    return spans == nullptr && stops == nullptr && mostSteps == 0 && first + count <= segments &&
           (first > 0 || skippedSteps == 0) && last <= endStep && grid.hasCommonSize(last - 1);
  }
  TIMESCHUR_INLINE Run run(Index segment, Index step) const {
    const Run forward = spans == nullptr ? grid.run(step) : runOfSpan(spans + 2 * segment, step);
    return {direction * forward.origin, forward.offset, direction * forward.stepSize,
            forward.length, forward.inset};
  }

 private:
  TIMESCHUR_INLINE Run runOfSpan(const double* span, Index step) const {
    const auto steps = static_cast<double>(stride);
    return {span[0], static_cast<double>(step), (span[1] - span[0]) / steps, stride - step,
            isOneSided ? smaller(steps * Switches::inset(span[0], span[1]), 0.5) : 0};
  }
};

/// For each segment of a sweep on a grid: the times of its two ends.
struct SpansOfSweep {
  static constexpr std::string_view label = "TimeSchur::spansOfSweep";
  Sweep sweep;
  double* spans;

  TIMESCHUR_INLINE void operator()(Index segment) const {
    spans[2 * segment] = sweep.grid.time(sweep.begin(segment));
    spans[2 * segment + 1] = sweep.grid.time(sweep.end(segment));
  }
};

}  // namespace TimeSchur::Details
