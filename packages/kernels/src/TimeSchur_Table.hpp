#pragma once

#include <Sacado_Fad_SFad.hpp>
#include <vector>

#include "TimeSchur_InvalidInput.hpp"
#include "grid/TimeSchur_Samples.hpp"
#include "simd/TimeSchur_Gather.hpp"

namespace TimeSchur {

class Table;

namespace Details {
struct TableBounds;
TableBounds boundsOver(const Table& table, double from, double to);
/// Its derivative, for its values alone.
TIMESCHUR_INLINE Table slopeOf(Table table);
}  // namespace Details

/// A function of time given by samples, for use in a model. Copies share the samples, which never
/// change. Like any Kokkos::View, a table must be gone before Kokkos is finalized.
class Table {
 public:
  enum class Interpolation {
    Linear,
    Previous,  ///< A row's value holds from its time until the next row's.
    Cubic      ///< The not-a-knot spline: a parabola for three rows, a line for two.
  };
  enum class Extrapolation {
    None,     ///< NaN, except within round-off of the ends.
    Hold,     ///< The first and the last value.
    Periodic  ///< Repeats [firstTime, lastTime).
  };

  /// Has no rows, and is NaN everywhere.
  Table() = default;
  /// Throws InvalidInput unless there are two or more finite rows at increasing times. Two rows at
  /// one time are a jump, and the second holds at that time.
  Table(const std::vector<double>& times, const std::vector<double>& values,
        Interpolation interpolation = Interpolation::Linear,
        Extrapolation extrapolation = Extrapolation::None);

  /// The value at t, which is a double or the time that a model is given.
  template <class Time>
  KOKKOS_FUNCTION Time operator()(const Time& t) const {
    static_assert(std::is_same_v<Time, double> || !std::is_arithmetic_v<Time>,
                  "give a Table its time as a double");
    using Details::allLanes;
    if (!allLanes(t >= first_ && t < end_)) return beyondRows(t);
    Index rows[Details::laneCount<Time>];
    samples_.findNearRows(t, rows);
    return interpolate(t, rows);
  }

  /// The same for the time of a switching function.
  template <class T, int N>
  KOKKOS_FUNCTION Sacado::Fad::SFad<T, N> operator()(const Sacado::Fad::SFad<T, N>& t) const {
    Sacado::Fad::SFad<T, N> value;
    value.val() = (*this)(t.val());
    const T slope = Details::slopeOf(*this)(t.val());
    for (int i = 0; i < N; ++i)
      value.fastAccessDx(i) = isSlope_ ? T(0.0) : T(slope * t.fastAccessDx(i));
    return value;
  }

  double firstTime() const { return first_; }
  double lastTime() const { return last_; }

  /// The increasing times in [from, to] at which the formula changes: those of the rows and of
  /// their periodic repeats. Throws InvalidInput if there are more than 1e8 repeats.
  std::vector<double> switchTimes(double from, double to) const;

 private:
  friend Details::TableBounds Details::boundsOver(const Table& table, double from, double to);
  friend KOKKOS_FUNCTION Table Details::slopeOf(Table table);

  /// NaN becomes the first time.
  template <class Time>
  TIMESCHUR_INLINE Time clamped(const Time& t) const {
    return Details::smaller(Time(last_), Details::larger(Time(first_), t));
  }

  /// t + periods (last - first). One rounding makes it the same under all compiler flags.
  TIMESCHUR_INLINE double shifted(double t, double periods) const {
    return ::fma(periods, last_ - first_, t);
  }

  /// The number of the period that holds t; the rows themselves are period 0.
  TIMESCHUR_INLINE double periodOf(double t) const {
    const double guess = ::floor((t - first_) / (last_ - first_));
    if (t < shifted(first_, guess)) return guess - 1;
    return t < shifted(first_, guess + 1) ? guess : guess + 1;
  }

  /// t moved into period 0, and its row.
  KOKKOS_FUNCTION double wrap(double t, Index* row) const {
    const double period = periodOf(t);
    const double local = clamped(shifted(t, -period));
    *row = samples_.rowOf(local);
    // Moving t rounds it, so the side of a row is decided at the time that switchTimes lists.
    const Index lastRow = samples_.size() - 2;
    if (*row > lastRow) *row = lastRow;
    if (*row > 0 && t < shifted(samples_.time(*row), period)) {
      --*row;
    }
    while (*row < lastRow && t >= shifted(samples_.time(*row + 1), period)) ++*row;
    return Details::larger(local, samples_.time(*row));
  }

  template <class Time>
  KOKKOS_FUNCTION Time wrap(const Time& t, Index* rows) const {
    double local[Time::lanes];
    Index lanes[Time::lanes];
    for (int lane = 0; lane < Time::lanes; ++lane) {
      local[lane] = wrap(getLane(t, lane), rows + lane);
      lanes[lane] = lane;
    }
    return Details::gather<1, Time>(local, lanes);
  }

  /// The value if any lane is outside [first_, end_). Kept apart, to keep the usual case short.
  template <class Time>
  __attribute__((noinline)) KOKKOS_FUNCTION Time beyondRows(const Time& t) const {
    using Details::blend;
    const Time undefined(+Details::notANumber);
    if (samples_.size() == 0) return undefined;
    Index rows[Details::laneCount<Time>];
    Time local = clamped(t);
    if (extrapolation_ == Extrapolation::Periodic) {
      local = wrap(t, rows);
    } else {
      samples_.findNearRows(local, rows);
    }
    Time value = interpolate(local, rows);
    if (extrapolation_ == Extrapolation::Hold)
      value = isSlope_ ? blend(t == local, value, Time(0.0))
                       : blend(t < local, Time(samples_.value(0)), value);
    return blend(t >= earliest_ && t <= latest_, value, undefined);
  }

  /// The Taylor polynomial about the lane's row, in d = t - time. Only its highest coefficient c
  /// differs on the two sides of the row: c, v + c d, or v + a d + b d^2 + c d^3.
  template <class Time>
  TIMESCHUR_INLINE Time interpolate(const Time& t, const Index* rows) const {
    using Details::blend;
    constexpr int stride = Details::Samples::stride;
    Time before, time, value, after;
    Details::gatherPairs<stride>(samples_.data() - 1, rows, before, time);
    Details::gatherPairs<stride>(samples_.data() + 1, rows, value, after);
    const Time d = t - time, c = blend(t < time, before, after);
    if (interpolation_ == Interpolation::Linear) return isSlope_ ? c : value + d * c;
    if (interpolation_ == Interpolation::Previous) return isSlope_ ? Time(0.0) : c;
    Time a, b;
    Details::gatherPairs<2>(spline_.data(), rows, a, b);
    return isSlope_ ? a + d * (2.0 * b + 3.0 * d * c) : value + d * (a + d * (b + d * c));
  }

  Details::Samples samples_;
  Details::Array spline_;  // a and b of each row
  Interpolation interpolation_ = Interpolation::Linear;
  Extrapolation extrapolation_ = Extrapolation::None;
  bool isSlope_ = false;
  double first_ = 0;
  double last_ = 0;
  double end_ = 0;       // last_, or the start of period 1 if that rounds lower
  double earliest_ = 0;  // the value is NaN outside [earliest_, latest_]
  double latest_ = 0;
};

TIMESCHUR_INLINE Table Details::slopeOf(Table table) {
  table.isSlope_ = true;
  return table;
}

}  // namespace TimeSchur
