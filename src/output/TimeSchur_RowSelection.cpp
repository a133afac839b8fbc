#include "TimeSchur_RowSelection.hpp"

namespace TimeSchur::Driver {

void RowSelection::visitWindow(const Trajectory& window, const Visitor& visit) {
  const Index size = window.size();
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
  if (!endVisited_ && !result.finalState.empty()) visit(result.finalTime, result.finalState.data());
}

}  // namespace TimeSchur::Driver
