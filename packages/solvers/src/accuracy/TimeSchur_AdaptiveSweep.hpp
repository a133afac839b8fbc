#pragma once

#include <optional>
#include <vector>

#include "accuracy/TimeSchur_AdaptiveSegment.hpp"
#include "accuracy/TimeSchur_EventHandler.hpp"
#include "accuracy/TimeSchur_StepDoubling.hpp"

namespace TimeSchur::Details {

/// Takes segments to their ends, in bursts. Before each, the lanes that are still at work are
/// packed anew by method, so that uneven work leaves few of them idle. Collective in space only.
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

  /// Whether `other` may stand for `state`, which `segment` has reached at `t`.
  bool fits(const AdaptiveSegment& segment, double t, const double* state,
            const double* other) const;

  /// Independent segments, side by side. Each stops when it has arrived, is stuck, or has tried
  /// `mostSteps` steps. Their states may be far from the solution, so the scale stays as it is.
  SweepWork run(const std::vector<AdaptiveSegment*>& segments, Index mostSteps);
  /// One segment of the solution itself, so the scale is updated from it. Steps of `leastStep` or
  /// less that are not embedded are accepted whatever their error.
  Work runAlone(AdaptiveSegment& segment, Index mostSteps, double leastStep = 0);

 private:
  struct Task {
    AdaptiveSegment* segment;
    Work* work;
  };

  void reserve(Index lanes, bool keepsPoints);
  void append(AdaptiveSegment& segment, const BurstResult& outcome) const;
  void fireDueEvents(const Task& task);
  Burst load(const std::vector<Task>& tasks, int steps);
  void takeBurst(const std::vector<Task>& tasks, int steps, bool isAlone, double leastStep);
  void prepareNext(const Task& task, bool wasEmbedded, const double* state, Checkpoint& reached);
  int regrownUnknown(const AdaptiveSegment& segment, double t, const double* state,
                     const double* troughs) const;
  bool findsFirstSizes(const AdaptiveSegment& segment, Work& work);
  StepDoubling& doubling();

  Integrator& integrator_;
  const ErrorModel& model_;
  int size_;
  ErrorScale scale_;
  double longestStep_;
  Index joints_;
  EventHandler events_;
  int stepsAtOnce_;
  ArrayOf<Lane> lanes_;
  Array values_;  // the states, peaks and troughs
  Array points_;
  std::optional<StepDoubling> doubling_;
};

}  // namespace TimeSchur::Details
