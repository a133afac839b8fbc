#pragma once

#include "simd/TimeSchur_Lanes.hpp"

namespace TimeSchur::Details {

/// An iteration that converges more slowly than this is given up.
inline constexpr double slowestRate = 0.6;

/// Newton's method with one Jacobian for all stages, in the `active` lanes. Returns those in which
/// it has converged.
///
/// improve(iteration, working, rate) makes one update and gives its size, with the error that may
/// be left as 1. At the rate r, the error after an update d is d r / (1 - r) (Hairer and Wanner,
/// Solving Ordinary Differential Equations II, IV.8). An update below `negligible` needs no rate.
template <class Value, class Improve>
TIMESCHUR_INLINE MaskOf<Value> iterateSimplified(const MaskOf<Value>& active, int mostIterations,
                                                 double negligible, const Improve& improve) {
  MaskOf<Value> working = active;
  MaskOf<Value> converged = active && !active;
  Value lastChange = 0.0;
  Value rate = 0.0;
  TIMESCHUR_KEEP_LOOP
  for (int iteration = 0; iteration < mostIterations; ++iteration) {
    if (!anyLane(working)) break;
    const Value change = improve(iteration, working, rate);
    if (iteration > 0) {
      // A fast component may hide the rate of a slow one, hence the floor.
      rate = larger(change / lastChange, Value(0.02));
      const MaskOf<Value> done = change <= Value(negligible) || change * rate <= 1.0 - rate;
      converged = converged || (working && done);
      working = working && !done;
    }
    // A component that starts at zero changes by its whole size in the first iterations.
    working = working && isFinite(change) && rate <= Value(iteration < 3 ? 2 : +slowestRate);
    lastChange = change;
  }
  return converged;
}

}  // namespace TimeSchur::Details
