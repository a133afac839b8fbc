#pragma once

#include <cmath>

#include "simd/TimeSchur_Pack.hpp"

// exp(z) - 1 and z / (exp(z) - 1) without cancellation, for doubles and packs.

namespace TimeSchur::Expressions {

/// sum over k from `First` to 13 of r^(k - First) / k!
template <int First, class Value>
TIMESCHUR_INLINE Value exponentialTail(const Value& r) {
  using Details::multiplyAdd;
  constexpr double coefficient = [] {
    double factorial = 1;
    for (int n = 2; n <= First; ++n) factorial *= n;
    return 1 / factorial;
  }();
  if constexpr (First == 13) {
    return Value(coefficient);
  } else {
    return multiplyAdd(r, exponentialTail<First + 1>(r), Value(coefficient));
  }
}

/// Up to this |r|, a little over log(2) / 2, r exponentialTail<1>(r) is exp(r) - 1 to round-off.
inline constexpr double seriesRadius = 0.35;

/// exp(z) - 1, given exp(z).
TIMESCHUR_INLINE double expm1Given(double z, double exponential) {
  return ::fabs(z) < seriesRadius ? z * exponentialTail<1>(z) : exponential - 1;
}

template <class Value>
TIMESCHUR_INLINE Value expm1Given(const Value& z, const Value& exponential) {
  return blend(magnitude(z) < Value(+seriesRadius), z * exponentialTail<1>(z), exponential - 1.0);
}

/// exp overflows before this.
inline constexpr double largestExponent = 710;

/// B(z) = z / (exp(z) - 1), with B(0) = 1.
TIMESCHUR_INLINE double bernoulli(double z) {
  if (::fabs(z) < seriesRadius) return 1 / exponentialTail<1>(z);
  return z > largestExponent ? 0 : z / (::exp(z) - 1);
}

/// With z = n log(2) + r and h = 2^(n - 1), (exp(z) - 1) / 2 = h (exp(r) - 1) + (h - 1/2).
/// This needs no division, unlike xsimd's exp, and the halving keeps h finite.
template <class Architecture, int Parts>
TIMESCHUR_INLINE Details::Pack<Architecture, Parts> bernoulli(
    const Details::Pack<Architecture, Parts>& z) {
  using Value = Details::Pack<Architecture, Parts>;
  // The first part ends in zero bits, so that n times it is exact.
  constexpr double log2Parts[] = {6.93147180369123816490e-01, 1.90821492927058770002e-10};
  const Value top = Details::smaller(z, Value(+largestExponent));
  const Value x = Details::larger(top, Value(-40.0));
  const Value n = nearestWhole(x * M_LOG2E), h = powerOfTwo(n - 1.0);
  const Value r = multiplyAdd(n, Value(-log2Parts[1]), multiplyAdd(n, Value(-log2Parts[0]), x));
  const Value tail = exponentialTail<1>(r);
  // At n = 0, r = z cancels.
  const auto isNear = n == Value(0.0);
  const Value half = multiplyAdd(h, r * tail, h - 0.5);
  return blend(isNear, Value(1.0), top) / blend(isNear, tail, half + half);
}

/// B'(z) = B (1 - (B + z)) / z, given B(z). Near 0, where that cancels, it is the Taylor series.
template <class Value>
TIMESCHUR_INLINE Value bernoulliSlope(const Value& z, const Value& value) {
  using Details::blend;
  using Details::multiplyAdd;
  const Value square = z * z;
  Value series = 1.0 / 4790016;
  series = multiplyAdd(series, square, Value(-1.0 / 151200));
  series = multiplyAdd(series, square, Value(1.0 / 5040));
  series = multiplyAdd(series, square, Value(-1.0 / 180));
  series = multiplyAdd(series, square, Value(1.0 / 6));
  return blend(square < Value(0.02), multiplyAdd(series, z, Value(-0.5)),
               value * (1.0 - (value + z)) / z);
}

}  // namespace TimeSchur::Expressions
