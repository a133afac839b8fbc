#include "TimeSchur_ElementMaps.hpp"

#include <algorithm>
#include <utility>

#include "TimeSchur_AssembledSystem.hpp"

namespace TimeSchur::Details {

Sweep Window::sweepAcross(const Level& level) const {
  Sweep sweep;
  sweep.segments = level.localElements();
  sweep.grid = grid;
  sweep.firstStep = gridPoint(level, level.points().begin + level.firstEnd() - 1);
  sweep.stride = level.hierarchy().span(level.index());
  sweep.endStep = gridPoint(level, level.points().end - 1);
  return sweep;
}

SweptMaps::SweptMaps(Integrator& integrator, const Scheme& scheme, const Window& window, int level,
                     PointValues trajectory)
    : integrator_(integrator),
      scheme_(scheme),
      window_(window),
      level_(window.steps.at(level)),
      trajectory_(std::move(trajectory)) {}

MapValues SweptMaps::evaluate(const PointValues& x, Tangent tangent) {
  const int width = x.width();
  const Index first = level_.firstEnd();
  MapValues values{x.sameShape(), nullptr};
  std::copy_n(x.data(), first * width, values.ends.data());
  level_.importGhost(x);

  Sweep sweep = window_.sweepAcross(level_);
  sweep.tangent = tangent;
  sweep.starts = x.at(first - 1);
  sweep.ends = values.ends.at(first);
  if (tangent != Tangent::None) {
    const PointValues blocks = level_.makeValues(width * width);
    sweep.tangents = blocks.at(first);
    values.jacobian = std::make_shared<AssembledSystem>(level_, blocks, width);
  }
  advance(sweep);
  return values;
}

void SweptMaps::advance(Sweep sweep) {
  if (trajectory_.isAllocated()) sweep.trajectory = trajectory_.at(level_.firstEnd());
  integrator_.advance(scheme_, sweep);
}

}  // namespace TimeSchur::Details
