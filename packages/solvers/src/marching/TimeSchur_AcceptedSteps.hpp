#pragma once

#include <array>
#include <vector>

#include "accuracy/TimeSchur_AdaptiveSegment.hpp"
#include "marching/TimeSchur_Progress.hpp"

namespace TimeSchur::Details {

/// Statistics of the accepted steps. The same on every rank.
struct StepTally {
  double steps = 0;
  double attempts = 0;
  double largestError = 0;
  std::array<double, std::size(controlledMethods)> stepsBy = {};  ///< Each of those methods.
  /// The earliest Checkpoint::regrown, and its time.
  int regrown = -1;
  double regrownAt = HUGE_VAL;
};

/// The adaptive steps by which the front moves.
struct AcceptedSteps {
  Progress progress;
  StepTally tally;
  Checkpoint checkpoint;  ///< At the new front.
};

/// From a segment that every rank has taken. Each keeps a share of its points.
AcceptedSteps collectReplicated(const Context& context, const Front& front,
                                const AdaptiveSegment& segment);

/// From `subdomains` consecutive segments, of which this rank has `own`, and rank `lastRank` the
/// last. Each rank keeps the states of its own steps and learns only the times of the others'.
/// Collective.
AcceptedSteps collectShared(const Context& context, const Front& front,
                            const std::vector<const AdaptiveSegment*>& own, Index subdomains,
                            int lastRank);

}  // namespace TimeSchur::Details
