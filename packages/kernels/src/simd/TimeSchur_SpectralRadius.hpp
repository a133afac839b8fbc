#pragma once

#include <cmath>

#include "simd/TimeSchur_Lanes.hpp"

namespace TimeSchur::Details {

/// max over i of sum_j sqrt(|a(i, j) a(j, i)|), for the entries that `at` gives. This Gershgorin
/// bound is rarely below the spectral radius, and does not depend on the units of the components.
TIMESCHUR_TAKES_HOST_FUNCTIONS
template <class Value, class Entries>
TIMESCHUR_INLINE Value spectralRadius(int size, const Entries& at) {
  Value radius = 0.0;
  for (int i = 0; i < size; ++i) {
    Value sum = magnitude(at(i, i));
    for (int j = 0; j < size; ++j) {
      if (j != i && anyLane(at(i, j) != Value(0.0))) sum += sqrt(magnitude(at(i, j) * at(j, i)));
    }
    radius = blend(isFinite(sum), larger(radius, sum), radius);
  }
  return radius;
}

}  // namespace TimeSchur::Details
