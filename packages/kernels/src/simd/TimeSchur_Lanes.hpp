#pragma once

// The lane-wise operations of the kernels for a single lane, a plain double. TimeSchur_Pack.hpp
// has the same operations for many lanes.

#include <cmath>
#include <utility>

#include "device/TimeSchur_Portability.hpp"

namespace TimeSchur::Details {

template <class Value>
inline constexpr int laneCount = Value::lanes;
template <>
inline constexpr int laneCount<double> = 1;

template <class Value>
using MaskOf = decltype(std::declval<Value>() < std::declval<Value>());

TIMESCHUR_INLINE bool allLanes(bool mask) { return mask; }
TIMESCHUR_INLINE bool anyLane(bool mask) { return mask; }
TIMESCHUR_INLINE double blend(bool mask, double a, double b) { return mask ? a : b; }
TIMESCHUR_INLINE double magnitude(double x) { return ::fabs(x); }
TIMESCHUR_INLINE double getLane(double x, int /*lane*/) { return x; }
TIMESCHUR_INLINE void setLane(double& x, int /*lane*/, double value) { x = value; }

/// a b + c, rounded alike in scalar and vector code.
TIMESCHUR_INLINE double multiplyAdd(double a, double b, double c) {
#if defined(FP_FAST_FMA) || defined(__FMA__)
  return ::fma(a, b, c);
#else
  return a * b + c;
#endif
}

inline constexpr double notANumber = NAN;
inline constexpr double largestDouble = 1.7976931348623157e308;
inline constexpr double smallestNormal = 2.2250738585072014e-308;
inline constexpr double machineEpsilon = 2.220446049250313e-16;

/// Both give `a` if either is NaN.
template <class Value>
TIMESCHUR_INLINE Value larger(const Value& a, const Value& b) {
  return blend(a < b, b, a);
}
template <class Value>
TIMESCHUR_INLINE Value smaller(const Value& a, const Value& b) {
  return blend(b < a, b, a);
}

template <class Value>
TIMESCHUR_INLINE MaskOf<Value> isFinite(const Value& x) {
  return magnitude(x) <= Value(+largestDouble);
}

template <class Value>
TIMESCHUR_INLINE MaskOf<Value> allFinite(const Value* x, int size) {
  MaskOf<Value> finite = isFinite(size > 0 ? x[0] : Value(0.0));
  for (int i = 1; i < size; ++i) finite = finite && isFinite(x[i]);
  return finite;
}

}  // namespace TimeSchur::Details
