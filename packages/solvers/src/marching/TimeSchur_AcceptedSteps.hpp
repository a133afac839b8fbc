#pragma once

#include "marching/TimeSchur_Progress.hpp"
#include "model/TimeSchur_AdaptiveSegment.hpp"

namespace TimeSchur::Details {

/// The adaptive steps by which the front moves.
struct AcceptedSteps {
  Progress progress;
  StepTally tally;        ///< The same on every rank.
  Checkpoint checkpoint;  ///< At the new front.
};

/// From a segment that every rank has taken. Each keeps a share of its points.
AcceptedSteps collectReplicated(const Context& context, const Front& front,
                                const AdaptiveSegment& segment);

/// From `subdomains` consecutive segments, of which this rank has the first `count` of `own`, and
/// rank `lastRank` the last. Each rank keeps the states of its own steps and learns only the times
/// of the others'. Collective.
AcceptedSteps collectShared(const Context& context, const Front& front, const SegmentSet& own,
                            Index count, Index subdomains, int lastRank);

}  // namespace TimeSchur::Details
