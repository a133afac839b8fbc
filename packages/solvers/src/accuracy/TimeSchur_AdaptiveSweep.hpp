#pragma once

#include <optional>
#include <vector>

#include "accuracy/TimeSchur_StepDoubling.hpp"
#include "events/TimeSchur_EventHandler.hpp"
#include "model/TimeSchur_AdaptiveSegment.hpp"

namespace TimeSchur::Details {

/// Takes segments to their ends. The kernels of the embedded pairs do that by themselves. The host
/// takes the bursts of step doubling, and reviews those that have points, events or trouble.
/// Collective in space only.
class AdaptiveSweep {
 public:
  static constexpr int stepsPerBurst = 32;

  /// `joints` is the number of places at which the segments of one solution are joined.
  AdaptiveSweep(Integrator& integrator, const ErrorTolerances& tolerances, double longestStep,
                Index joints = 1);
  AdaptiveSweep(const AdaptiveSweep&) = delete;
  AdaptiveSweep& operator=(const AdaptiveSweep&) = delete;

  const ErrorScale& scale() const { return scale_; }
  void noteSizes(const double* sizes) { scale_.note(sizes); }

  /// The step size and method with which to start from `state`, towards `end`.
  Checkpoint firstCheckpoint(double t, const double* state, double end) const;

  /// The same for a segment that is too short to find out by itself that round-off limits it.
  Checkpoint firstCheckpointOfSample(double t, const double* state, double end, Work& work);

  /// Whether `other` may stand for the state of `segment`.
  bool fits(const AdaptiveSegment& segment, const double* other) const;

  /// Independent segments, side by side. Each stops when it has arrived, is stuck, or has tried
  /// `mostSteps` steps. Their states may be far from the solution, so the scale stays as it is.
  /// Those on a GPU visit the host if one of them needs it.
  SweepTotal run(const SegmentSet& segments, Index mostSteps);

  /// One segment of the solution itself, so the scale is updated from it. Steps of `leastStep` or
  /// less that are not embedded are accepted whatever their error.
  Work runAlone(const AdaptiveSegment& segment, Index mostSteps, double leastStep = 0);

 private:
  /// How the host has a burst taken.
  struct Manner {
    bool isAlone;
    double leastStep;
  };

  Burst requestFor(const SegmentSet& segments, int steps, Index mostAttempts);
  bool runOnGpu(const SegmentSet& segments, Burst burst);
  void runOnHost(const SegmentSet& segments, Burst burst);
  void fireDueEvents(const AdaptiveSegment& segment);
  void takeBursts(const SegmentSet& segments, const std::vector<Index>& due, Burst burst,
                  const Manner& manner);
  void review(const AdaptiveSegment& segment, const Burst& burst, const Manner& manner,
              const StepDoubling::Notes* doubled);
  void prepareNext(const AdaptiveSegment& segment, const Burst& burst, bool wasEmbedded,
                   Checkpoint& reached);
  int regrownUnknown(const AdaptiveSegment& segment, const Burst& burst) const;
  void append(const AdaptiveSegment& segment, const BurstResult& outcome) const;
  bool findsFirstSizes(const AdaptiveSegment& segment);
  StepDoubling& doubling(Index lanes = 1);

  Integrator& integrator_;
  const ErrorModel& model_;
  int size_;
  ErrorScale scale_;
  double longestStep_;
  Index joints_;
  EventHandler events_;
  int stepsAtOnce_;
  Array points_;
  std::optional<StepDoubling> doubling_;
};

}  // namespace TimeSchur::Details
