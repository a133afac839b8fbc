#pragma once

// What steps have taken, in forms that kernels can add up.

#include "adaptive/TimeSchur_Checkpoint.hpp"

namespace TimeSchur::Details {

struct Work {
  Index steps = 0;   ///< Of an integrator or of its tangent, rejected ones included.
  Index solves = 0;  ///< In space, one for each right-hand side.
  Index factorizations = 0;

  TIMESCHUR_INLINE Work& operator+=(const Work& other) {
    return *this = {steps + other.steps, solves + other.solves,
                    factorizations + other.factorizations};
  }
};

/// The work of subdomains that run side by side.
struct SweepTotal {
  Work all;
  Work busiest;  ///< The most of each kind in one subdomain.

  TIMESCHUR_INLINE void join(const SweepTotal& other) {
    const auto most = [](Index a, Index b) { return a < b ? b : a; };
    all += other.all;
    busiest = {most(busiest.steps, other.busiest.steps), most(busiest.solves, other.busiest.solves),
               most(busiest.factorizations, other.busiest.factorizations)};
  }
};

/// Statistics of adaptive steps.
struct StepTally {
  Index steps = 0;
  Index attempts = 0;
  Index firings = 0;
  Index stepsBy[methodCount] = {};
  double largestError = 0;
  /// The earliest Checkpoint::regrown, and its time.
  int regrown = -1;
  double regrownAt = HUGE_VAL;

  /// The burst that has led to `reached`.
  TIMESCHUR_INLINE void add(const Checkpoint& reached) {
    steps += reached.lane.steps;
    attempts += reached.lane.attempts;
    firings += reached.firings;
    stepsBy[static_cast<int>(reached.took)] += reached.lane.steps;
    largestError = larger(largestError, reached.lane.largestError);
    if (reached.regrown >= 0) noteRegrown(reached.regrown, reached.lane.t);
  }

  TIMESCHUR_INLINE void join(const StepTally& other) {
    steps += other.steps;
    attempts += other.attempts;
    firings += other.firings;
    for (int k = 0; k < methodCount; ++k) stepsBy[k] += other.stepsBy[k];
    largestError = larger(largestError, other.largestError);
    noteRegrown(other.regrown, other.regrownAt);
  }

 private:
  TIMESCHUR_INLINE void noteRegrown(int unknown, double t) {
    if (t < regrownAt) regrown = unknown, regrownAt = t;
  }
};

}  // namespace TimeSchur::Details
