#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace TimeSchur::Expressions {

/// The numbers from `least` to `most`. The ends round to nearest, as a tape does. Rounding is
/// monotone, so a result encloses what a tape computes.
struct Interval {
  double least = 0;
  double most = 0;

  bool has(double x) const { return least <= x && x <= most; }
  double magnitude() const { return std::max(-least, most); }
  bool isBounded() const { return std::isfinite(least) && std::isfinite(most); }
};

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr Interval allNumbers{-infinity, infinity};

inline Interval exactly(double x) { return {x, x}; }

inline Interval between(double a, double b) {
  return std::isnan(a) || std::isnan(b) ? allNumbers : Interval{std::min(a, b), std::max(a, b)};
}

inline Interval hull(Interval a, Interval b) {
  return {std::min(a.least, b.least), std::max(a.most, b.most)};
}

inline Interval operator-(Interval a) { return {-a.most, -a.least}; }
inline Interval operator+(Interval a, Interval b) {
  return between(a.least + b.least, a.most + b.most);
}
inline Interval operator-(Interval a, Interval b) { return a + -b; }

/// Zero times an infinite end is zero, since that end stands for large numbers.
inline Interval operator*(Interval a, Interval b) {
  const auto times = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
  const Interval first = between(times(a.least, b.least), times(a.least, b.most));
  if (a.least == a.most) return first;
  return hull(first, between(times(a.most, b.least), times(a.most, b.most)));
}

inline Interval operator/(Interval a, Interval b) {
  if (b.has(0)) return allNumbers;
  return hull(between(a.least / b.least, a.least / b.most),
              between(a.most / b.least, a.most / b.most));
}

inline Interval absolute(Interval a) { return {std::max({0.0, a.least, -a.most}), a.magnitude()}; }
inline Interval square(Interval a) { return absolute(a) * absolute(a); }

/// 1 / a, for an `a` that is not negative.
inline Interval reciprocal(Interval a) { return {1 / std::abs(a.most), 1 / std::abs(a.least)}; }

}  // namespace TimeSchur::Expressions
