#pragma once

#include <functional>

#include "TimeSchur_Result.hpp"
#include "TimeSchur_Trajectory.hpp"
#include "output/TimeSchur_OutputOptions.hpp"

namespace TimeSchur::Driver {

/// Chooses the rows of the trajectory file: the listed times, or else every interval-th point and
/// the last one.
class RowSelection {
 public:
  using Visitor = std::function<void(double time, const double* state)>;

  RowSelection(const OutputOptions& options, bool isBackward, bool isRoot);

  /// How many rows a whole solve of `steps` steps has at least.
  double fewestRows(double steps) const;

  /// Visits this rank's rows of the next window, in time order. Listed times belong to the root.
  /// Collective.
  void visitWindow(const Trajectory& window, const Visitor& visit);
  /// Visits the last converged point, unless it was a row of its window. Only the end of the solve
  /// shows which point that is.
  void visitEnd(const Result& result, const Visitor& visit) const;

 private:
  void visitListedTimes(const Trajectory& window, const Visitor& visit);
  void visitInterval(const Trajectory& window, const Visitor& visit);

  Index interval_;
  std::vector<double> times_;
  bool isBackward_;
  bool isRoot_;
  std::size_t nextTime_ = 0;
  bool endVisited_ = false;
};

}  // namespace TimeSchur::Driver
