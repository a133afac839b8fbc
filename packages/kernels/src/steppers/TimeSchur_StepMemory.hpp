#pragma once

#include "grid/TimeSchur_TimeGrid.hpp"
#include "simd/TimeSchur_Workspace.hpp"
#include "steppers/TimeSchur_Scheme.hpp"
#include "steppers/TimeSchur_StageOptions.hpp"

namespace TimeSchur::Details {

/// What a step leaves for the next. All else lives for one step, and so can stay in registers.
template <class Value, int Size>
struct StepMemory {
  TIMESCHUR_INLINE StepMemory(const Scheme& scheme, int size, Arena& arena)
      : increments(arena, scheme.stages * size) {}

  /// Called before steps of a new size, with each lane's next step.
  TIMESCHUR_INLINE void beginRun(const TimeGrid& /*grid*/, const Index* /*steps*/) {}

  Buffer<Value, Size> increments;           ///< Of each stage: the next step's guess.
  bool warm = false;                        ///< The increments are fit to extrapolate from.
  StepFailure failure = StepFailure::None;  ///< It tells a lane's cause if there is one lane.
};

}  // namespace TimeSchur::Details
