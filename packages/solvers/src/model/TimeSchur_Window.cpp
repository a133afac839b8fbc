#include "model/TimeSchur_Window.hpp"

namespace TimeSchur::Details {

Sweep Window::sweepAcross(const Level& level) const {
  Sweep sweep;
  sweep.segments = level.localElements();
  sweep.grid = grid;
  sweep.firstStep = gridPoint(level, level.points().begin + level.firstEnd() - 1);
  sweep.stride = level.hierarchy().span(level.index());
  sweep.endStep = gridPoint(level, level.points().end - 1);
  if (level.index() == 0 && level.hierarchy().levels() > 1)
    sweep.segmentsPerSubdomain = level.hierarchy().span(1);
  return sweep;
}

}  // namespace TimeSchur::Details
