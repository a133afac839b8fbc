#pragma once

#include "simd/TimeSchur_Lanes.hpp"

namespace TimeSchur::Details {

/// The current step of each lane. Times come from the step's index, not from adding up steps, so
/// they do not depend on where a sweep began.
template <class Value>
struct Clock {
  Value origin;
  Value offset;
  Value stepSize;
  Value inset = 0.0;  ///< The stages are drawn in from each end by this fraction of the step.

  /// The time a fraction `c` into the step.
  TIMESCHUR_INLINE Value at(double c) const {
    return multiplyAdd(offset + (c + (1 - 2 * c) * inset), stepSize, origin);
  }
  TIMESCHUR_INLINE void tick() { offset += 1.0; }
};

}  // namespace TimeSchur::Details
