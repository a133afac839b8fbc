#include "model/TimeSchur_Window.hpp"

#include <algorithm>

namespace TimeSchur::Details {

Sweep Window::sweepAcross(const Level& level) const {
  Sweep sweep;
  if (!level.device().isHost()) sweep.device = &level.device();
  sweep.segments = level.localElements();
  sweep.grid = grid;
  sweep.firstStep = gridPoint(level, level.points().begin + level.firstEnd() - 1);
  sweep.stride = level.hierarchy().span(level.index());
  sweep.endStep = gridPoint(level, level.points().end - 1);
  if (level.index() == 0 && level.hierarchy().levels() > 1)
    sweep.segmentsPerSubdomain = level.hierarchy().span(1);
  return sweep;
}

TimeGrid Window::gridOf(const Level& level, int history) const {
  const Interval& own = level.points();
  return grid.on(level.device(), gridPoint(level, own.begin) - history,
                 gridPoint(level, std::max(own.end - 1, own.begin)));
}

PointValues Window::valuesOn(const Level& level, const Path& path, int history) const {
  const Device& device = level.device();
  const PathView view = path.view();
  const Array times = uploaded(view.times, view.steps + 1, device);
  const Array states = uploaded(view.states, (view.steps + 1) * view.size, device);
  PointValues values = level.makeValues(history * view.size);
  device.forEach(divideUp(values.points(), Interpolate::run),
                 Interpolate{{times.data(), states.data(), view.steps, view.size},
                             gridOf(level, history),
                             firstStep,
                             level.layout(),
                             values.points(),
                             history,
                             values.data()});
  return values;
}

}  // namespace TimeSchur::Details
