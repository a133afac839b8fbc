#include "output/TimeSchur_RowSelection.hpp"

#include <algorithm>

namespace TimeSchur::Driver {

RowSelection::RowSelection(const OutputOptions& options, bool isBackward, bool isRoot)
    : interval_(options.interval), times_(options.times), isBackward_(isBackward), isRoot_(isRoot) {
  if (isBackward) std::reverse(times_.begin(), times_.end());
}

double RowSelection::fewestRows(double steps) const {
  return times_.empty() ? steps / static_cast<double>(interval_)
                        : static_cast<double>(times_.size());
}

void RowSelection::visitWindow(const Trajectory& window, const Visitor& visit) {
  if (times_.empty()) {
    visitInterval(window, visit);
  } else {
    visitListedTimes(window, visit);
  }
}

void RowSelection::visitListedTimes(const Trajectory& window, const Visitor& visit) {
  const double end = window.time(window.lastPoint());
  for (; nextTime_ < times_.size() &&
         (isBackward_ ? times_[nextTime_] >= end : times_[nextTime_] <= end);
       ++nextTime_) {
    const std::vector<double> state = window.stateAt(times_[nextTime_]);
    if (isRoot_) visit(times_[nextTime_], state.data());
  }
}

void RowSelection::visitInterval(const Trajectory& window, const Visitor& visit) {
  const Index size = window.stateSize();
  for (const auto& piece : window.localPieces()) {
    // Counting rows rather than points cannot overflow, however large the interval.
    const Index end = piece.firstPoint + piece.numPoints;
    const auto rowsBefore = [this](Index point) {
      return point == 0 ? 0 : (point - 1) / interval_ + 1;
    };
    for (Index row = rowsBefore(piece.firstPoint), last = rowsBefore(end); row < last; ++row) {
      const Index point = row * interval_;
      visit(window.time(point), piece.states + (point - piece.firstPoint) * size);
    }
  }
  endVisited_ = window.lastPoint() % interval_ == 0;
}

void RowSelection::visitEnd(const Result& result, const Visitor& visit) const {
  if (times_.empty() && !endVisited_ && !result.finalState.empty())
    visit(result.finalTime, result.finalState.data());
}

}  // namespace TimeSchur::Driver
