#pragma once

#include "adaptive/TimeSchur_Segments.hpp"
#include "device/TimeSchur_Device.hpp"
#include "grid/TimeSchur_Switches.hpp"
#include "steppers/TimeSchur_StageOptions.hpp"

namespace TimeSchur::Details {

/// A request for the adaptive steps of those segments that are due for one method.
///
/// Steps come in bursts. After each a segment may change its method, rejoin its earlier steps, or
/// wait for a review by the host. A worker goes on until one of its segments changes or waits.
struct Burst {
  const Device* device = nullptr;  ///< As in Sweep. It holds only the segments.
  Segments segments;
  Method method = Method::Stepper;
  Index due = 0;           ///< How many segments are.
  int mostSteps = 0;       ///< In a burst, rejected ones included.
  Index mostAttempts = 0;  ///< The same since a segment's start.
  Index joints = 1;        ///< As in Segments::isClose().
  StepTolerances tolerances;
  double longestStep = 0;
  Switches switches;
  double direction = 1;  ///< As in Sweep.
  StageOptions stageOptions;
  bool switchesMethod = false;
  bool isOnce = false;       ///< Each segment takes one burst.
  bool isReviewed = false;   ///< The host wants to see every burst.
  Index quietBursts = 0;     ///< Those of a segment that ask for no test of round-off.
  double* points = nullptr;  ///< Optional; see pointOf().

  TIMESCHUR_INLINE bool isDue(Index k) const {
    const Course& course = segments.course(k);
    return segments.isActive(k, mostAttempts) && !course.awaitsReview &&
           !course.last.relaxesTolerance && course.last.choice.method() == method;
  }

  /// The time, and then the state, after accepted step number `step` of the burst.
  TIMESCHUR_INLINE double* pointOf(Index k, Index step) const {
    return points + (k * mostSteps + step) * (segments.size() + 1);
  }

  // The rest is about the burst that segment k has just taken.

  TIMESCHUR_INLINE Checkpoint reached(Index k) const {
    Checkpoint checkpoint = segments.course(k).last.forSpan(0, 0);
    checkpoint.lane = segments.lane(k);
    checkpoint.took = method;
    return checkpoint;
  }

  /// Whether to test if round-off limits the steps: after 8, 16, 32, ... bursts, and after the
  /// first if over a quarter of its attempts were rejected.
  TIMESCHUR_INLINE bool suspectsRoundOff(Index k) const {
    const Index bursts = segments.course(k).bursts + 1;
    const Lane& lane = segments.lane(k);
    return bursts > quietBursts && (bursts == 1 ? 4 * lane.steps < 3 * lane.attempts
                                                : bursts >= 8 && (bursts & (bursts - 1)) == 0);
  }

  /// The last unknown that has risen from below its absolute tolerance; -1 if none has.
  TIMESCHUR_INLINE int risenUnknown(Index k) const {
    int risen = -1;
    for (int i = 0; i < segments.size(); ++i) {
      const double least = tolerances.absolute[i];
      if (segments.troughs(k)[i] < least && magnitude(segments.laneState(k)[i]) >= least) risen = i;
    }
    return risen;
  }

  TIMESCHUR_INLINE void chooseMethod(Checkpoint& checkpoint) const {
    // An explicit step magnifies round-off well before its limit of stability.
    if (checkpoint.relaxesTolerance) checkpoint.lane.stiffness *= 4;
    // Below a tolerance of 4e-10, its error in the stiff modes limits it earlier too: to about
    // h rho = 1 at 1e-12.
    if (tolerances.relative < 4e-10)
      checkpoint.lane.stiffness *= ::sqrt(::sqrt(4e-10 / tolerances.relative));
    checkpoint.choice.update(checkpoint.lane);
  }

  /// Appends it, unless the host must review it. Returns whether the segment stays with this
  /// kernel. It is the same for all models and pairs, and is kept out of their code.
  __attribute__((noinline)) KOKKOS_FUNCTION bool conclude(Index k) const {
    Course& course = segments.course(k);
    course.work.steps += segments.lane(k).attempts;
    course.awaitsReview =
        isReviewed || segments.lane(k).isStuck || suspectsRoundOff(k) || risenUnknown(k) >= 0;
    if (course.awaitsReview) return false;
    Checkpoint checkpoint = reached(k);
    if (switchesMethod) chooseMethod(checkpoint);
    segments.append(k, checkpoint, segments.laneState(k), [&](const double* earlier) {
      return segments.isClose(k, earlier, tolerances, nullptr, joints);
    });
    return checkpoint.choice.method() == method;
  }
};

}  // namespace TimeSchur::Details
