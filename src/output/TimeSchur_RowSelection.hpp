#pragma once

#include <functional>

#include "TimeSchur_Index.hpp"
#include "TimeSchur_Result.hpp"
#include "TimeSchur_Trajectory.hpp"

namespace TimeSchur::Driver {

/// Chooses the rows of the trajectory file: every interval-th point, and the last one.
class RowSelection {
 public:
  using Visitor = std::function<void(double time, const double* state)>;

  explicit RowSelection(Index interval) : interval_(interval) {}

  /// Visits this rank's rows of the next window, in time order.
  void visitWindow(const Trajectory& window, const Visitor& visit);
  /// Visits the last converged point, unless it was a row of its window. Only the end of the solve
  /// shows which point that is.
  void visitEnd(const Result& result, const Visitor& visit) const;

 private:
  Index interval_;
  bool endVisited_ = false;
};

}  // namespace TimeSchur::Driver
