#pragma once

#include "adaptive/TimeSchur_Method.hpp"
#include "schur/TimeSchur_Level.hpp"
#include "sweeps/TimeSchur_Sweep.hpp"

namespace TimeSchur::Details {

/// The steps firstStep to firstStep + hierarchy.elements(0) - 1 of a grid, solved at once.
struct Window {
  TimeGrid grid;
  Index firstStep = 0;
  Level steps;  ///< Level 0 of the window's hierarchy.
  Method method = Method::Stepper;

  /// The grid's point that is point `point` of `level`.
  Index gridPoint(const Level& level, Index point) const {
    return firstStep + level.finePoint(point);
  }
  /// The segments that are this rank's elements of `level`, which is 0 or 1.
  Sweep sweepAcross(const Level& level) const;
  /// The grid for kernels at this rank's points of `level`, and `history` steps before each.
  TimeGrid gridOf(const Level& level, int history) const;
  /// The states of `path` at those points, each with its `history`.
  PointValues valuesOn(const Level& level, const Path& path, int history) const;
};

}  // namespace TimeSchur::Details
