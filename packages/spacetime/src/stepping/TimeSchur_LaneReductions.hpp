#pragma once

#include <cmath>

#include "sparse/TimeSchur_FieldLanes.hpp"

namespace TimeSchur::Details {

/// Calls visit(zero, i) for all entries, fieldLanes at a time whatever `lanes` is, so that one lane
/// is vectorized too. visit reads entry i and on, as values of the type of `zero`.
template <class Visit>
TIMESCHUR_HOST_INLINE void forEachPack(Index size, int lanes, const Visit& visit) {
  const Index entries = size * lanes;
  Index i = 0;
  for (; i + fieldLanes <= entries; i += fieldLanes) visit(FieldPack(0.0), i);
  for (; i < entries; ++i) visit(0.0, i);
}

TIMESCHUR_HOST_INLINE double loadAs(double /*zero*/, const double* x) { return *x; }
TIMESCHUR_HOST_INLINE FieldPack loadAs(const FieldPack& /*zero*/, const double* x) {
  return FieldPack::load(x);
}

TIMESCHUR_HOST_INLINE void store(double value, double* x) { *x = value; }
TIMESCHUR_HOST_INLINE void store(const FieldPack& value, double* x) { value.store(x); }

/// The largest of the values that it is given, lane by lane.
struct LaneMaximum {
  TIMESCHUR_HOST_INLINE void note(double x) { alone = larger(alone, x); }
  TIMESCHUR_HOST_INLINE void note(const FieldPack& x) { byLane = larger(byLane, x); }

  /// NaN counts as infinity.
  template <class Value>
  TIMESCHUR_HOST_INLINE void noteMagnitude(const Value& x) {
    note(smaller(Value(HUGE_VAL), magnitude(x)));
  }

  /// With one lane, over all.
  double of(int lane, int lanes) const {
    double most = alone;
    for (int k = lane; k < fieldLanes; k += lanes) most = larger(most, getLane(byLane, k));
    return most;
  }

  FieldPack byLane = 0.0;
  double alone = 0;
};

}  // namespace TimeSchur::Details
