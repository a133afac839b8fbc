#include "model/TimeSchur_ElementMaps.hpp"

#include <algorithm>
#include <utility>

#include "schur/TimeSchur_AssembledSystem.hpp"

namespace TimeSchur::Details {

SweptMaps::SweptMaps(Integrator& integrator, const Window& window, int level,
                     PointValues trajectory)
    : integrator_(integrator),

      window_(window),
      level_(window.steps.at(level)),
      trajectory_(std::move(trajectory)) {}

MapValues SweptMaps::evaluate(const PointValues& x, Tangent tangent) {
  const int width = x.width();
  const Index first = level_.firstEnd();
  MapValues values{x.sameShape(), nullptr};
  values.ends.copyFirst(first, x);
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
  integrator_.advanceShared(window_.method, sweep);
}

}  // namespace TimeSchur::Details
