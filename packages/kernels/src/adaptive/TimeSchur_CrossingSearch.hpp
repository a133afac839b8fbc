#pragma once

#include "adaptive/TimeSchur_StepController.hpp"
#include "steppers/TimeSchur_Clock.hpp"
#include "steppers/TimeSchur_ConditionCounts.hpp"

namespace TimeSchur::Details {

/// Ends a step just past the first zero of a margin, in each lane of `Value`.
///
/// Within an attempt a margin is the cubic through its values and slopes at both ends. If that
/// falls below a narrow window under zero, the attempt is tried again up to its root, which
/// converges as Newton's method does. If it may dip there and return, the attempt is tried again
/// up to its minimum, where the next one has the true value.
template <class Value>
class CrossingSearch {
  using Mask = MaskOf<Value>;

 public:
  /// The state at one end of a step, and its slope.
  struct End {
    const Value* u;
    const Value* slope;
  };

  /// What the margins say of a step. Times are infinite where there is none.
  struct Finding {
    Value earlier;  ///< Where it should end instead.
    Value later;    ///< A root just ahead.
    Value pace;     ///< At most 1, or the step is too long.
    Mask hasCrossed;
  };

  /// The room that examine() needs, in Values.
  TIMESCHUR_INLINE static int room(const ConditionCounts& counts, int size) {
    return counts.modes > 0 ? 5 * counts.values() + size : 0;
  }

  /// A step off a surface has `departure` times the length that the controller wants.
  TIMESCHUR_INLINE CrossingSearch(const ConditionCounts& counts, int size,
                                  const StepTolerances& tolerances, Value* work,
                                  double departure = 16 * machineEpsilon)
      : counts_(counts), size_(size), tolerances_(tolerances), work_(work), departure_(departure) {}

  /// Where the next attempt ends, if the controller would end it at `usual`.
  TIMESCHUR_INLINE Value endOfAttempt(const Value& usual) { return smaller(usual_ = usual, aim_); }

  /// The step of `clock`, which in the solver's time leads from `from` to `to`. margins(t, u,
  /// values) has its modes.
  template <class Margins>
  __attribute__((noinline)) KOKKOS_FUNCTION Finding examine(const Clock<Value>& clock,
                                                            const Value& from, const Value& to,
                                                            End start, End end, Margins margins) {
    if (!knowsStart_) sample(clock, 0, start, margins);
    sample(clock, 1, end, margins);
    bool hasFloors = false;
    const Value length = to - from, shortest = StepController::shortestStep(to);
    Value earlier = 1.0, later = +mostLengthening;
    Mask hasCrossed = to < from, isClear = hasCrossed;
    for (int k = 0; k < counts_.margins; ++k) {
      const Cubic g = cubicOf(k, clock);
      if (!anyLane(g.mayBeLow())) continue;
      if (k >= counts_.jumps && !hasFloors) sampleFloors(clock, start, margins), hasFloors = true;
      const Value least = blend(g.a < Value(+negligible), sliver(from, to), shortest);
      const Value noise = noiseOf(k, g, (usual_ - from) / length),
                  window = windowOf(k, g, noise, least / length);
      // Round-off in the slopes could make up a shallower dip.
      const Value depth = noise + (4 * machineEpsilon / nudge) * sizeOf(k);
      const Value fraction = g.earlierEnd(window, depth, tries_ < Value(+mostTries));
      // A kink that the state starts on is not frozen.
      const Mask matters = length > 2.0 * least && g.a > Value(k < counts_.jumps ? -1.0 : 0.0);
      earlier = blend(matters, smaller(earlier, larger(fraction, least / length)), earlier);
      later = blend(g.q < Value(0.0), smaller(later, 1.0 - (g.b + 0.5 * window) / g.q), later);
      hasCrossed = hasCrossed || g.b < Value(0.0);
      isClear = isClear || g.b < -0.125 * window;
    }
    // Where the cubic is no guide, as at a pole, the step halves.
    earlier = blend(earlier < Value(1.0) && tries_ >= Value(+usualTries),
                    smaller(earlier, Value(0.5)), earlier);
    const Mask lengthens = !isClear && later < Value(+mostLengthening);
    return {blend(earlier < Value(1.0), from + earlier * length, Value(+largestDouble)),
            blend(lengthens, from + later * length, Value(+largestDouble)),
            blend(length > 1024.0 * shortest, pace(clock), Value(0.0)), hasCrossed};
  }

  /// The `active` lanes that are to try their attempt again. For the others, the `error` and the
  /// `stepSize` become what the controller is to go by.
  TIMESCHUR_INLINE Mask retries(const Mask& active, const Value& from, const Value& to,
                                const Finding& found, const StepController& controller,
                                Value& error, Value& stepSize) {
    const Mask isAimed = tries_ > Value(0.0), shortens = found.earlier < Value(+largestDouble);
    const Mask isSound = active && error < Value(+largestDouble) && found.pace <= Value(1.0);
    const Mask lengthens = isAimed && tries_ < Value(+usualTries) && error <= Value(1.0) &&
                           found.later > to && found.later < usual_;
    const Mask again = isSound && (shortens || lengthens);
    knowsStart_ = !anyLane(isAimed && !again);
    // An aim that rounds to the same end would give the same attempt.
    const Value earlier = smaller(found.earlier, to - machineEpsilon * magnitude(to));
    aim_ = blend(again, blend(shortens, earlier, found.later), Value(+largestDouble));
    tries_ = blend(again, tries_ + 1.0, Value(0.0));

    // No step is shorter than a sliver, whatever its error relative to an unknown that is zero.
    error = blend(isSound && isAimed && to - from <= 2.0 * sliver(from, to), Value(0.0), error);
    if (counts_.paces > 0) error = larger(error, controller.errorOfLength(found.pace));
    // After a false alarm the steps grow anew, or each could raise the same one.
    stepSize = blend(isAimed && !again && !found.hasCrossed && found.later == Value(+largestDouble),
                     smaller(stepSize, to - from), stepSize);
    return again;
  }

  /// The next attempts go on from the `accepted` ones, and from the same start in the other lanes.
  TIMESCHUR_INLINE void goOn(const Mask& accepted) {
    for (int k = 0; k < 2 * counts_.values(); ++k)
      row(0)[k] = blend(accepted, row(2)[k], row(0)[k]);
  }

  /// The next attempt has other modes, or another start.
  TIMESCHUR_INLINE void startAnew() { knowsStart_ = false; }

 private:
  static constexpr double nudge = 1.0 / (1 << 17);  // of a step, for the slopes of the margins
  static constexpr double mostPace = 1.5;
  static constexpr double mostLengthening = 1.1;
  static constexpr double usualTries = 8;
  static constexpr double mostTries = 24;  // that look at a dip
  static constexpr double negligible = 1e-250;

  /// On [0, 1], with the values a and b and the slopes p and q at its ends.
  struct Cubic {
    Value a, p, b, q;

    TIMESCHUR_INLINE Value square() const { return 3.0 * (b - a) - 2.0 * p - q; }
    TIMESCHUR_INLINE Value cube() const { return p + q - 2.0 * (b - a); }
    TIMESCHUR_INLINE Value bend() const { return magnitude(p - (b - a)) + magnitude(q - (b - a)); }
    TIMESCHUR_INLINE Value at(const Value& s) const {
      return a + s * (p + s * (square() + s * cube()));
    }

    TIMESCHUR_INLINE Mask mayBeLow() const {
      return b < Value(0.0) || smaller(a, b) < 0.5 * bend() + 0.125 * magnitude(b - a);
    }

    /// Where it falls to `level` before `end`, by Newton's method within a bracket.
    TIMESCHUR_INLINE Value root(const Value& level, const Value& end) const {
      const Value c2 = square(), c3 = cube();
      Value low = 0.0, high = end, s = end;
      TIMESCHUR_KEEP_LOOP
      for (int iteration = 0; iteration < 8; ++iteration) {
        const Value excess = a - level + s * (p + s * (c2 + s * c3));
        low = blend(excess > Value(0.0), s, low);
        high = blend(excess > Value(0.0), high, s);
        const Value next = s - excess / (p + s * (2.0 * c2 + 3.0 * s * c3));
        const Mask isInside = next >= low && next <= high;
        const Mask moves = magnitude(next - s) > 1e-4 * smaller(s, 1.0 - next);
        s = blend(isInside, next, 0.5 * (low + high));
        if (!anyLane(isFinite(excess) && end > Value(0.0) && (moves || !isInside))) break;
      }
      return s;
    }

    /// 1 if it stays above -window. The margin itself may lie up to 0.4 bend (s (1 - s))^2 lower,
    /// as a sine does over half a turn. A dip counts from `depth` on, and only if one `looks`.
    TIMESCHUR_INLINE Value earlierEnd(const Value& window, const Value& depth,
                                      const Mask& looks) const {
      const Value c2 = square(), radical = sqrt(c2 * c2 - 3.0 * cube() * p);
      const Value s = blend(c2 > Value(0.0), -p / (c2 + radical), (radical - c2) / (3.0 * cube()));
      const Value arch = s * (1.0 - s), lowest = at(s);
      const Mask dips = looks && arch > Value(0.0) && lowest - 0.4 * bend() * arch * arch < -depth;
      const Value end = blend(dips, s, Value(1.0));
      const Mask falls = blend(dips, lowest, b) < -window;
      if (!anyLane(falls)) return end;
      const Value found = root(-0.5 * window, blend(falls, end, Value(0.0)));
      return blend(falls, smaller(found, Value(1 - machineEpsilon)), end);
    }
  };

  /// Rows 0 and 1 have the values and their rates at the start, and rows 2 and 3 at the end.
  template <class Margins>
  TIMESCHUR_INLINE void sample(const Clock<Value>& clock, int side, End at, Margins& margins) {
    Value *const u = row(5), *const values = row(2 * side), *const rates = row(2 * side + 1);
    const double move = side == 0 ? +nudge : -nudge;
    const Value time = move * clock.stepSize, perTime = 1.0 / time;
    for (int i = 0; i < size_; ++i) u[i] = at.u[i] + time * at.slope[i];
    margins(clock.at(side), at.u, values);
    margins(clock.at(side + move), static_cast<const Value*>(u), rates);
    for (int k = 0; k < counts_.values(); ++k) rates[k] = (rates[k] - values[k]) * perTime;
  }

  /// Row 4 has the values at the start, with each unknown larger by its absolute tolerance.
  template <class Margins>
  TIMESCHUR_INLINE void sampleFloors(const Clock<Value>& clock, End at, Margins& margins) {
    Value* const u = row(5);
    for (int i = 0; i < size_; ++i)
      u[i] =
          at.u[i] + blend(at.u[i] < Value(0.0), Value(-1.0), Value(1.0)) * tolerances_.absolute[i];
    margins(clock.at(0), static_cast<const Value*>(u), row(4));
  }

  TIMESCHUR_INLINE Value* row(int k) const { return work_ + k * counts_.values(); }

  TIMESCHUR_INLINE Cubic cubicOf(int k, const Clock<Value>& clock) const {
    return {row(0)[k], row(1)[k] * clock.stepSize, row(2)[k], row(3)[k] * clock.stepSize};
  }

  TIMESCHUR_INLINE Value sizeOf(int k) const {
    return larger(row(0)[counts_.margins + k], row(2)[counts_.margins + k]);
  }

  TIMESCHUR_INLINE Value sliver(const Value& from, const Value& to) const {
    return StepController::shortestStep(to) + departure_ * (usual_ - from);
  }

  /// How far below zero a margin may stay: by round-off. A state may rest on a kink, and so stray
  /// across it by the tolerances. One that passes does so in a straight line, or by far more in a
  /// usual step, which is `stretch` times this one.
  TIMESCHUR_INLINE Value noiseOf(int k, const Cubic& g, const Value& stretch) const {
    const Value roundOff = 32 * machineEpsilon * sizeOf(k) + +negligible;
    if (k < counts_.jumps) return roundOff;
    const Value absolute = magnitude(row(4)[counts_.margins + k] - row(0)[counts_.margins + k]);
    const Value stray = larger(roundOff + tolerances_.relative * sizeOf(k), absolute);
    const Mask passes = g.bend() < 0.1 * magnitude(g.b - g.a) ||
                        larger(magnitude(g.p), magnitude(g.q)) * stretch > 1e3 * stray;
    return blend(passes, larger(1e-6 * stray, roundOff), stray);
  }

  /// How far below zero it may end, if the time is known to `resolution` of the step. Later tries
  /// allow for noise in the steps.
  TIMESCHUR_INLINE Value windowOf(int k, const Cubic& g, const Value& noise,
                                  const Value& resolution) const {
    const Value speed = blend(isFinite(g.q), magnitude(g.q), Value(0.0));
    const Value ofSteps = 3e5 * machineEpsilon * (row(2)[counts_.margins + k] + speed);
    return speed * resolution + noise + blend(tries_ < Value(5.0), Value(0.0), ofSteps);
  }

  TIMESCHUR_INLINE Value pace(const Clock<Value>& clock) const {
    Value largest = 0.0;
    for (int k = 2 * counts_.margins; k < counts_.values(); ++k) {
      const Cubic g = cubicOf(k, clock);
      const Value change = larger(magnitude(g.b - g.a), larger(magnitude(g.p), magnitude(g.q)));
      largest = blend(isFinite(change), larger(largest, change), largest);
    }
    return largest * (1 / mostPace);
  }

  ConditionCounts counts_;
  int size_;
  StepTolerances tolerances_;
  Value* work_;
  double departure_;
  Value usual_ = 0.0;
  Value aim_ = +largestDouble;
  Value tries_ = 0.0;
  bool knowsStart_ = false;
};

}  // namespace TimeSchur::Details
