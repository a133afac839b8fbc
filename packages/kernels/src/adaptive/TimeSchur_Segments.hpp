#pragma once

#include "adaptive/TimeSchur_Tally.hpp"
#include "simd/TimeSchur_Workspace.hpp"

namespace TimeSchur::Details {

/// A stretch of a segment's steps, and how it ended.
struct Leg {
  double t;
  StepController::Memory<double> control;
  Method method;  ///< Of the next step.
  StepTally tally;
};

/// Where a segment stands.
struct Course {
  Checkpoint first;
  Checkpoint last;
  Checkpoint earlierLast;  ///< Of the steps before the restart.
  double end;
  double earlierTime = 0;     ///< That of Segments::earlierState().
  double until = HUGE_VAL;    ///< A burst goes no further.
  StepTally open = {};        ///< Of the steps since the last leg.
  int legs = 0;               ///< That it has finished since its start.
  int earlierLegs = 0;        ///< That reached the end before the restart; 0 once it has rejoined.
  Index bursts = 0;           ///< Since its start.
  Index attempts = 0;         ///< The same for steps, rejected ones included.
  Work work = {};             ///< Not yet in the ledger.
  bool isIdle = false;        ///< It is not to step.
  bool awaitsReview = false;  ///< By the host, of a burst that is not appended yet.
};

/// The adaptive steps across independent spans of time, each from its own start, in flat arrays of
/// one device. This owns nothing.
///
/// A segment records its state at the end of each leg. After a restart its steps end on those times
/// and overwrite the record. Once the new state is close to the old one there, it has rejoined: the
/// old legs serve for the rest.
class Segments {
 public:
  Segments() = default;
  /// A leg ends with the burst in which it has tried `stepsPerLeg` steps; the last of `mostLegs`
  /// takes all that remain.
  Segments(Index count, int size, int mostLegs, Index stepsPerLeg)
      : count_(count), size_(size), mostLegs_(mostLegs), stepsPerLeg_(stepsPerLeg) {}

  /// Takes the arrays from `arena`.
  void place(Arena& arena) {
    courses_ = arena.take<Course>(count_);
    lanes_ = arena.take<Lane>(count_);
    vectors_ = arena.take<double>(count_ * size_ * VectorCount);
    legs_ = arena.take<Leg>(count_ * mostLegs_);
    legStates_ = arena.take<double>(count_ * mostLegs_ * size_);
  }

  TIMESCHUR_INLINE Index count() const { return count_; }
  TIMESCHUR_INLINE int size() const { return size_; }
  TIMESCHUR_INLINE Course& course(Index k) const { return courses_[k]; }
  TIMESCHUR_INLINE Leg& leg(Index k, int number) const { return legs_[number * count_ + k]; }

  TIMESCHUR_INLINE double* startState(Index k) const { return vector(k, Start); }
  TIMESCHUR_INLINE double* state(Index k) const { return vector(k, State); }
  /// Before the last burst that gained time.
  TIMESCHUR_INLINE double* earlierState(Index k) const { return vector(k, Earlier); }
  /// The sum of the allowances that its steps have had for round-off.
  TIMESCHUR_INLINE double* roundOff(Index k) const { return vector(k, RoundOff); }

  // The burst under way: its clock, its state, the largest size of each component within it, and
  // the least that each has kept for a whole step.
  TIMESCHUR_INLINE Lane& lane(Index k) const { return lanes_[k]; }
  TIMESCHUR_INLINE double* laneState(Index k) const { return vector(k, LaneState); }
  TIMESCHUR_INLINE double* peaks(Index k) const { return vector(k, Peaks); }
  TIMESCHUR_INLINE double* troughs(Index k) const { return vector(k, Troughs); }

  /// With the step control of `checkpoint`. Without a `state` it is idle until a restart.
  TIMESCHUR_INLINE void start(Index k, const Checkpoint& checkpoint, double from, double to,
                              const double* state) const {
    const Checkpoint first = checkpoint.forSpan(from, to);
    course(k) = {first, first, first, to};
    for (int i = 0; i < size_; ++i) {
      vector(k, Moves)[i] = roundOff(k)[i] = 0;
      vector(k, LastMoves)[i] = +notANumber;
      startState(k)[i] = state != nullptr ? state[i] : +notANumber;
    }
    rewind(k, 0);
    course(k).isIdle = state == nullptr;
  }

  /// Whether it has stepped from just this `state`.
  TIMESCHUR_INLINE bool hasSetOutFrom(Index k, const double* state) const {
    bool isSame = course(k).bursts > 0;
    for (int i = 0; isSame && i < size_; ++i) isSame = state[i] == startState(k)[i];
    return isSame;
  }

  TIMESCHUR_INLINE void restart(Index k, const double* state, bool isIdle) const {
    for (int i = 0; i < size_; ++i) {
      const double move = vector(k, LastMoves)[i] = magnitude(state[i] - startState(k)[i]);
      vector(k, Moves)[i] = larger(vector(k, Moves)[i], move);
      startState(k)[i] = state[i];
    }
    rewind(k, hasReachedEnd(k) ? course(k).legs : 0);
    course(k).isIdle = isIdle;
  }

  TIMESCHUR_INLINE bool hasReachedEnd(Index k) const {
    return course(k).last.lane.t == course(k).end && !course(k).last.lane.isStuck;
  }
  /// Whether it has steps left to take, if it may try `mostAttempts` in all.
  TIMESCHUR_INLINE bool isActive(Index k, Index mostAttempts) const {
    const Course& own = course(k);
    return !own.isIdle && !own.last.lane.isStuck && own.last.lane.t != own.end &&
           own.attempts < mostAttempts;
  }

  TIMESCHUR_INLINE void beginBurst(Index k) const {
    const Course& own = course(k);
    const double end = own.legs < own.earlierLegs ? leg(k, own.legs).t : own.end;
    lane(k) = {own.last.lane.t, smaller(end, own.until), own.last.lane.control};
    copy(state(k), laneState(k));
  }

  /// Takes in a burst that has led to `reached` and `newState`. fits(earlier) says whether an
  /// earlier state may continue the new one. Returns the first of the old legs that it has gained
  /// by rejoining, or else 0.
  template <class Fits>
  TIMESCHUR_INLINE int append(Index k, const Checkpoint& reached, const double* newState,
                              const Fits& fits) const {
    Course& own = course(k);
    const double t = reached.lane.t;
    const bool hasAdvanced = t > own.last.lane.t;
    if (hasAdvanced) {
      own.earlierTime = own.last.lane.t;
      copy(state(k), earlierState(k));
    }
    own.last = reached;
    copy(newState, state(k));
    own.open.add(reached);
    own.attempts += reached.lane.attempts > 0 ? reached.lane.attempts : 1;
    ++own.bursts;
    if (reached.lane.isStuck || !hasAdvanced) return 0;
    if (own.legs < own.earlierLegs) return retrace(k, fits);
    if (t == own.end || (own.open.attempts >= stepsPerLeg_ && own.legs + 1 < mostLegs_)) endLeg(k);
    return 0;
  }

  /// Of its steps from leg `first` on.
  TIMESCHUR_INLINE StepTally tally(Index k, int first = 0) const {
    StepTally sum = course(k).open;
    for (int number = first; number < course(k).legs; ++number) sum.join(leg(k, number).tally);
    return sum;
  }

  /// The largest size of component `i` at its start, now and after each leg.
  TIMESCHUR_INLINE double largest(Index k, int i) const {
    double size = larger(larger(0.0, magnitude(startState(k)[i])), magnitude(state(k)[i]));
    for (int number = 0; number < course(k).legs; ++number)
      size = larger(size, magnitude(legState(k, number)[i]));
    return size;
  }

  /// Whether `other` may stand for its state, at one of `joints` places:
  ///   |difference(i)| <= clamp(move(i) / 10, tol / joints, tol / 5) + round-off,
  /// for one step's tolerance tol, raised by any `floors`, and the furthest that a restart has
  /// moved its start. A difference that does not decay adds up over the joints, so they share tol
  /// unless restarts have shown it to shrink.
  TIMESCHUR_INLINE bool isClose(Index k, const double* other, const StepTolerances& tolerances,
                                const double* floors, Index joints) const {
    constexpr double mostShare = 0.2;
    const auto places = static_cast<double>(joints);
    const double share = smaller(larger(1 / places, 1e-3), +mostShare);
    const double* own = state(k);
    bool close = true;
    for (int i = 0; close && i < size_; ++i) {
      const double step =
          tolerances.allowed(i, own[i], other[i]) + (floors != nullptr ? floors[i] : 0);
      // The bound on round-off is generous. It counts only at a segment's end, and once the
      // iteration is down to it; else a change that could be followed would be lost.
      const double bound = roundOff(k)[i];
      const bool isSettled =
          bound > 0 && hasReachedEnd(k) && vector(k, LastMoves)[i] <= ::sqrt(places) * bound;
      const double allowed =
          smaller(larger(0.1 * vector(k, Moves)[i], share * step), mostShare * step) +
          32 * machineEpsilon * magnitude(own[i]) + (isSettled ? bound : 0);
      close = isFinite(own[i] - other[i]) && magnitude(own[i] - other[i]) <= allowed;
    }
    return close;
  }

 private:
  enum Vector {
    Start,
    State,
    Earlier,
    Moves,      // the furthest that a restart has moved each component of the start
    LastMoves,  // the same of the last restart alone; NaN before one from a known start
    RoundOff,
    LaneState,
    Peaks,
    Troughs,
    VectorCount
  };

  TIMESCHUR_INLINE double* vector(Index k, Vector which) const {
    return vectors_ + (k * VectorCount + which) * size_;
  }
  TIMESCHUR_INLINE double* legState(Index k, int number) const {
    return legStates_ + (number * count_ + k) * size_;
  }
  TIMESCHUR_INLINE void copy(const double* from, double* to) const {
    for (int i = 0; i < size_; ++i) to[i] = from[i];
  }

  TIMESCHUR_INLINE void rewind(Index k, int earlierLegs) const {
    Course& own = course(k);
    own = {own.first, own.first, own.last, own.end, own.first.lane.t};
    own.earlierLegs = earlierLegs;
    copy(startState(k), state(k));
    copy(startState(k), earlierState(k));
  }

  TIMESCHUR_INLINE void endLeg(Index k) const {
    Course& own = course(k);
    leg(k, own.legs) = {own.last.lane.t, own.last.lane.control, own.last.choice.method(), own.open};
    copy(state(k), legState(k, own.legs++));
    own.open = {};
  }

  TIMESCHUR_TAKES_HOST_FUNCTIONS
  template <class Fits>
  TIMESCHUR_INLINE int retrace(Index k, const Fits& fits) const {
    Course& own = course(k);
    const double t = own.last.lane.t;
    const Leg& earlier = leg(k, own.legs);
    if (t == earlier.t && t < own.end && fits(legState(k, own.legs))) {
      endLeg(k);
      const int gained = own.legs;
      own.legs = own.earlierLegs;
      own.earlierLegs = 0;
      own.last = own.earlierLast;
      copy(legState(k, own.legs - 1), state(k));
      return gained;
    }
    // With the earlier step size the two take nearly the same steps and make the same errors. With
    // other steps they would stay apart by about the tolerance.
    if (t == earlier.t && earlier.method == own.last.choice.method())
      own.last.lane.control = earlier.control;
    // The short step after an event may pass the end of a leg, or of several.
    while (own.legs < own.earlierLegs && leg(k, own.legs).t <= t) endLeg(k);
    return 0;
  }

  Index count_ = 0;
  int size_ = 0;
  int mostLegs_ = 0;
  Index stepsPerLeg_ = 0;
  Course* courses_ = nullptr;
  Lane* lanes_ = nullptr;
  double* vectors_ = nullptr;
  Leg* legs_ = nullptr;  // leg by leg, so that only the pages of those in use are touched
  double* legStates_ = nullptr;
};

}  // namespace TimeSchur::Details
