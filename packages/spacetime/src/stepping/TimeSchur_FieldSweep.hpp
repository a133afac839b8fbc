#pragma once

#include <vector>

#include "stepping/TimeSchur_FieldStepper.hpp"

namespace TimeSchur::Details {

/// The stages of some steps of a sweep, counted from its first step. A failed step has none.
struct SweptStages {
  SweptStages(Index steps, bool wantsAll) : isWanted(steps, wantsAll), ofStep(steps) {}

  std::vector<bool> isWanted;
  std::vector<std::vector<StagePoint>> ofStep;
};

struct FieldSweepOptions {
  double tolerance;  ///< Of Newton's method in a stage.
  int fewestLanes;   ///< As forEachBatch() takes it.
  SweptStages* stages = nullptr;
};

/// Steps across the segments of `sweep`, in lanes where they are alike. Collective in space; passes
/// on what the model throws.
SweepWork sweepField(SpatialModel& model, FieldStepper& stepper, const Scheme& scheme,
                     const Sweep& sweep, const FieldSweepOptions& options);

}  // namespace TimeSchur::Details
