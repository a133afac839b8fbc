#pragma once

// Kernels for each of some Segments, by which the host steers them without reading any.

#include <cstdint>
#include <string_view>

#include "adaptive/TimeSchur_Segments.hpp"

namespace TimeSchur::Details {

/// Starts idle segments between the `cuts`, each with the last of the `checkpoints` that is not
/// after its beginning.
struct StartSegments {
  static constexpr std::string_view label = "TimeSchur::startSegments";
  Segments segments;
  const double* cuts;
  const Checkpoint* checkpoints;
  Index choices;

  TIMESCHUR_INLINE void operator()(Index k) const {
    Index low = 0, high = choices - 1;
    while (low < high) {
      const Index middle = high - (high - low) / 2;
      (checkpoints[middle].lane.t <= cuts[k] ? low = middle : high = middle - 1);
    }
    segments.start(k, checkpoints[low], cuts[k], cuts[k + 1], nullptr);
  }
};

/// Restarts those whose start has moved.
struct RestartSegments {
  static constexpr std::string_view label = "TimeSchur::restartSegments";
  Segments segments;
  const double* starts;

  TIMESCHUR_INLINE void operator()(Index k) const {
    const double* start = starts + k * segments.size();
    if (!segments.hasSetOutFrom(k, start))
      segments.restart(k, start, !allFinite(start, segments.size()));
  }
};

struct CountDueSegments {
  static constexpr std::string_view label = "TimeSchur::countDueSegments";
  struct Result {
    Index byMethod[methodCount] = {};
    Index forHost = 0;  ///< Those that only the host can take further.

    TIMESCHUR_INLINE void join(const Result& other) {
      for (int k = 0; k < methodCount; ++k) byMethod[k] += other.byMethod[k];
      forHost += other.forHost;
    }
  };
  Segments segments;
  Index mostAttempts;

  TIMESCHUR_INLINE void operator()(Index k, Result& due) const {
    if (!segments.isActive(k, mostAttempts)) return;
    const Course& course = segments.course(k);
    ++(course.awaitsReview || course.last.relaxesTolerance
           ? due.forHost
           : due.byMethod[static_cast<int>(course.last.choice.method())]);
  }
};

/// `ends` holds the cut after each segment. Where the segment does not fit it, it gets the
/// segment's own end, or NaN if there is none.
struct JudgeSegments {
  static constexpr std::string_view label = "TimeSchur::judgeSegments";
  struct Result {
    Index solved = INT64_MAX;  ///< The leading segments that fit together, unless all do.
    TIMESCHUR_INLINE void join(const Result& other) {
      if (other.solved < solved) solved = other.solved;
    }
  };
  Segments segments;
  double* ends;
  StepTolerances tolerances;
  Index joints;

  TIMESCHUR_INLINE void operator()(Index k, Result& result) const {
    judge(k, result, segments.isClose(k, ends + k * segments.size(), tolerances, nullptr, joints));
  }

  TIMESCHUR_INLINE void judge(Index k, Result& result, bool fits) const {
    const bool hasEnded = segments.hasReachedEnd(k);
    if (hasEnded && fits) return;
    for (int i = 0; i < segments.size(); ++i)
      ends[k * segments.size() + i] = hasEnded ? segments.state(k)[i] : +notANumber;
    result.join({hasEnded ? k + 1 : k});
  }
};

/// The work since it was last taken.
struct TakeWork {
  static constexpr std::string_view label = "TimeSchur::takeWork";
  using Result = SweepTotal;
  Segments segments;

  TIMESCHUR_INLINE void operator()(Index k, SweepTotal& total) const {
    Work& work = segments.course(k).work;
    total.join({work, work});
    work = {};
  }
};

struct TallySegments {
  static constexpr std::string_view label = "TimeSchur::tallySegments";
  using Result = StepTally;
  Segments segments;

  TIMESCHUR_INLINE void operator()(Index k, StepTally& tally) const {
    tally.join(segments.tally(k));
  }
};

/// For each component: its largest size in every `stride`-th of the first `count` segments.
struct LargestOfSegments {
  static constexpr std::string_view label = "TimeSchur::largestOfSegments";
  Segments segments;
  Index count;
  Index stride;
  double* sizes;

  TIMESCHUR_INLINE void operator()(Index i) const {
    double size = 0;
    for (Index k = 0; k < count; k += stride)
      size = larger(size, segments.largest(k, static_cast<int>(i)));
    sizes[i] = size;
  }
};

}  // namespace TimeSchur::Details
