#pragma once

#include "TimeSchur_Propagator.hpp"

namespace TimeSchur::Details {

// What the kernels are expected to take, in nanoseconds of a recent core. Choices rest on these
// and never on a clock, so that a run can be repeated exactly.

/// One step by itself.
double stepCost(const ModelInfo& model, const Scheme& scheme);
/// One step among many independent ones, for each thread.
double laneStepCost(const ModelInfo& model, const Scheme& scheme, Tangent tangent);
double sweepCost(const ModelInfo& model, const Scheme& scheme, const Sweep& sweep);

}  // namespace TimeSchur::Details
