#pragma once

#include "adaptive/TimeSchur_Burst.hpp"
#include "adaptive/TimeSchur_CrossingSearch.hpp"
#include "steppers/TimeSchur_Clock.hpp"
#include "steppers/TimeSchur_Evaluator.hpp"
#include "steppers/TimeSchur_Scheme.hpp"

namespace TimeSchur::Details {

/// What a pair says of one attempt.
template <class Value>
struct Estimate {
  Value error;      ///< As StepController defines it; infinite or NaN if the attempt failed.
  Value stiffness;  ///< h times about the spectral radius of df/du.
};

/// Takes segments through their bursts, a pack at a time, each with its own time and step size. A
/// `Pair` is a method with an embedded estimate. It has
///   start(t, u, continues), which returns the lanes in which f is finite there;
///   attempt(clock, u, active, result), which returns an Estimate;
///   startSlope(i) and endSlope(i) of that attempt, and the evaluator() that gave them;
///   accept(mask), after which those lanes go on from the result.
template <class Model, class Pair>
class LaneBurst {
  using Value = typename Pair::Value;
  using Mask = MaskOf<Value>;
  using Search = CrossingSearch<Value>;
  static constexpr int fixedSize = ModelTraits<Model>::unrolledSize;

 public:
  using Request = Burst;
  static constexpr int lanes = laneCount<Value>;
  /// On a GPU each segment has its thread, as a few threads would be slow to find those that are
  /// due.
  TIMESCHUR_INLINE static Index countOf(const Burst& burst) {
    return burst.device != nullptr ? burst.segments.count() : burst.due;
  }

  TIMESCHUR_INLINE LaneBurst(const Model& model, const Scheme& scheme, const Burst& burst,
                             Arena& arena)
      : burst_(burst),
        controller_(scheme.estimateOrder, burst.longestStep),
        pair_(model, scheme, burst, arena),
        m_(ModelTraits<Model>::size(model)),
        u_(arena, m_),
        result_(arena, m_),
        peaks_(arena, m_),
        troughs_(arena, m_),
        conditions_(ModelTraits<Model>::conditions(model)),
        ends_(arena.take<Value>(conditions_.modes > 0 ? 4 * m_ : 0)),
        search_(conditions_, m_, burst.tolerances,
                arena.take<Value>(Search::room(conditions_, m_))) {}

  /// Every `workers`-th segment. Those that are due are packed anew for each burst, so that uneven
  /// work leaves few lanes idle.
  TIMESCHUR_INLINE void work(Index worker, Index workers) {
    for (bool goesOn = true; goesOn;) {
      bool anyStepped = false, allStay = !burst_.isOnce;
      for (Index next = worker; pack(next, workers); anyStepped = true) {
        advance();
        for (int lane = 0; lane < used_; ++lane) allStay &= burst_.conclude(segment_[lane]);
      }
      goesOn = anyStepped && allStay;
    }
  }

 private:
  /// Fills the lanes with the segments from `next` on that are due. False if there is none.
  TIMESCHUR_INLINE bool pack(Index& next, Index stride) {
    for (used_ = 0; used_ < lanes && next < burst_.segments.count(); next += stride) {
      if (!burst_.isDue(next)) continue;
      burst_.segments.beginBurst(next);
      segment_[lanes > 1 ? used_ : 0] = next;
      ++used_;
    }
    return used_ > 0;
  }

  TIMESCHUR_INLINE bool hasConditions() const {
    return ModelTraits<Model>::mayHaveConditions && conditions_.modes > 0;
  }

  TIMESCHUR_INLINE void advance() {
    load();
    const Value mostAttempts = static_cast<double>(burst_.mostSteps);
    Mask stuck = t_ < t_;
    for (bool needsSlope = true, continues = false;; continues = true) {
      const Mask isDue = t_ < end_ && attempts_ < mostAttempts;
      if (!anyLane(isDue && !stuck)) break;
      Value to = controller_.endOfStep(t_, control_.stepSize, until_);
      const Value usual = to - t_;
      if (hasConditions()) to = search_.endOfAttempt(to);
      Clock<Value> clock{burst_.direction * t_, 0.0, burst_.direction * (to - t_)};
      if (burst_.switches.count > 0) clock.inset = Switches::inset(t_, to);
      if (hasConditions()) needsSlope |= pair_.evaluator().freeze(clock.at(0), u_.data());
      if (needsSlope) search_.startAnew();
      if (needsSlope) stuck = stuck || (!pair_.start(clock.at(0), u_.data(), continues) && isDue);
      Mask judged = isDue && !stuck;
      Estimate<Value> estimate = pair_.attempt(clock, u_.data(), judged, result_.data());
      Value error = blend(isFinite(estimate.error), estimate.error, Value(+largestDouble));
      if (hasConditions()) {
        judged = judged && !seeksCrossing(clock, to, judged, error);
        // Steps at the limit of stability swing across a surface, which cuts them short.
        estimate.stiffness *= smaller(usual / (to - t_), Value(4.0));
      }
      const Mask accepted = judged && error <= Value(1.0);
      stuck = stuck || (judged && !accepted && StepController::isShortest(t_, control_.stepSize));
      const auto next = controller_.next(control_, to - t_, error);
      control_ = {blend(judged, next.stepSize, control_.stepSize),
                  blend(judged, next.growth, control_.growth),
                  blend(judged, next.lastIdeal, control_.lastIdeal)};
      attempts_ += blend(judged, Value(1.0), Value(0.0));
      accept(accepted, to, {smaller(estimate.error, error), estimate.stiffness});
      needsSlope = passSwitches();
    }
    store(blend(stuck, Value(1.0), Value(0.0)));
  }

  /// The lanes that try their attempt again, to end it at a crossing.
  TIMESCHUR_INLINE Mask seeksCrossing(const Clock<Value>& clock, const Value& to,
                                      const Mask& active, Value& error) {
    if constexpr (ModelTraits<Model>::mayHaveConditions) {
      for (int i = 0; i < m_; ++i) {
        ends_[i] = u_[i], ends_[m_ + i] = pair_.startSlope(i);
        ends_[2 * m_ + i] = result_[i], ends_[3 * m_ + i] = pair_.endSlope(i);
      }
      const typename Search::Finding found = search_.examine(
          clock, t_, to, {ends_, ends_ + m_}, {ends_ + 2 * m_, ends_ + 3 * m_},
          [evaluator = pair_.evaluator()](const Value& t, const Value* u, Value* values) mutable {
            evaluator.margins(t, u, values);
          });
      // Jumps lock the steps to the phase of an oscillation, whose errors then add up in full.
      if (conditions_.jumps > 0) error = smaller(10.0 * error, Value(+largestDouble));
      const Mask again =
          search_.retries(active, t_, to, found, controller_, error, control_.stepSize);
      search_.goOn(active && !again && error <= Value(1.0));
      retries_ += blend(again, Value(1.0), Value(0.0));
      return again;
    } else {
      return t_ < t_;
    }
  }

  TIMESCHUR_INLINE void accept(const Mask& accepted, const Value& to,
                               const Estimate<Value>& estimate) {
    pair_.accept(accepted);
    t_ = blend(accepted, to, t_);
    for (int i = 0; i < m_; ++i) {
      troughs_[i] =
          blend(accepted, smaller(troughs_[i], larger(magnitude(u_[i]), magnitude(result_[i]))),
                troughs_[i]);
      u_[i] = blend(accepted, result_[i], u_[i]);
      peaks_[i] = larger(peaks_[i], magnitude(u_[i]));
    }
    largestError_ = blend(accepted, larger(largestError_, estimate.error), largestError_);
    stiffness_ += blend(accepted, estimate.stiffness, Value(0.0));
    // A lane that was rejected writes its next slot too, which is cheaper than a branch.
    for (int lane = 0; burst_.points != nullptr && lane < used_; ++lane) {
      const auto step = static_cast<Index>(getLane(steps_, lane));
      if (step == burst_.mostSteps) continue;
      double* point = burst_.pointOf(segment_[lane], step);
      point[0] = getLane(t_, lane);
      for (int i = 0; i < m_; ++i) point[1 + i] = getLane(u_[i], lane);
    }
    steps_ += blend(accepted, Value(1.0), Value(0.0));
  }

  /// Whether any lane has reached a switch, after which its slope is another.
  TIMESCHUR_INLINE bool passSwitches() {
    const Mask reached = t_ == until_ && t_ < end_;
    if (!anyLane(reached)) return false;
    switchesPassed_ += blend(reached, Value(1.0), Value(0.0));
    TIMESCHUR_KEEP_LOOP
    for (int lane = 0; lane < lanes; ++lane) {
      while (burst_.switches.isPassed(nextSwitch_[lane], getLane(t_, lane))) ++nextSwitch_[lane];
      setLane(until_, lane, burst_.switches.stop(nextSwitch_[lane], getLane(end_, lane)));
    }
    return true;
  }

  /// Spare lanes repeat the first.
  TIMESCHUR_INLINE void load() {
    TIMESCHUR_KEEP_LOOP
    for (int lane = 0; lane < lanes; ++lane) {
      const Index k = segment_[lane < used_ ? lane : 0];
      const Lane& from = burst_.segments.lane(k);
      setLane(t_, lane, from.t);
      setLane(end_, lane, from.end);
      nextSwitch_[lane] = burst_.switches.firstAfter(from.t);
      setLane(until_, lane, burst_.switches.stop(nextSwitch_[lane], from.end));
      setLane(control_.stepSize, lane, from.control.stepSize);
      setLane(control_.growth, lane, from.control.growth);
      setLane(control_.lastIdeal, lane, from.control.lastIdeal);
      for (int i = 0; i < m_; ++i) setLane(u_[i], lane, burst_.segments.laneState(k)[i]);
    }
    for (int i = 0; i < m_; ++i) peaks_[i] = 0.0, troughs_[i] = +largestDouble;
    steps_ = attempts_ = retries_ = switchesPassed_ = largestError_ = stiffness_ = 0.0;
  }

  TIMESCHUR_INLINE void store(const Value& stuck) {
    const int count = used_;
    TIMESCHUR_KEEP_LOOP
    for (int lane = 0; lane < count; ++lane) {
      const Index k = segment_[lane];
      const auto of = [&](const Value& x) { return getLane(x, lane); };
      burst_.segments.lane(k) = {
          of(t_),
          of(end_),
          {of(control_.stepSize), of(control_.growth), of(control_.lastIdeal)},
          static_cast<int>(of(steps_)),
          static_cast<int>(of(attempts_)),
          static_cast<int>(of(switchesPassed_)),
          of(largestError_),
          of(stiffness_),
          of(stuck) != 0};
      if (hasConditions()) burst_.segments.course(k).work.steps += static_cast<Index>(of(retries_));
      for (int i = 0; i < m_; ++i) {
        burst_.segments.laneState(k)[i] = of(u_[i]);
        burst_.segments.peaks(k)[i] = of(peaks_[i]);
        burst_.segments.troughs(k)[i] = of(troughs_[i]);
      }
    }
  }

  const Burst& burst_;
  StepController controller_;
  Pair pair_;
  Extent<fixedSize> m_;
  Buffer<Value, fixedSize> u_;
  Buffer<Value, fixedSize> result_;
  Buffer<Value, fixedSize> peaks_;
  Buffer<Value, fixedSize> troughs_;
  ConditionCounts conditions_;
  Value* ends_;  // the states and slopes at both ends of an attempt
  Search search_;
  int used_ = 0;
  Index segment_[lanes] = {};
  Value t_ = 0.0;
  Value end_ = 0.0;
  Value until_ = 0.0;  // the next switch, or the end
  Index nextSwitch_[lanes] = {};
  StepController::Memory<Value> control_{0.0};
  Value steps_ = 0.0;
  Value attempts_ = 0.0;
  Value retries_ = 0.0;
  Value switchesPassed_ = 0.0;
  Value largestError_ = 0.0;
  Value stiffness_ = 0.0;
};

}  // namespace TimeSchur::Details
