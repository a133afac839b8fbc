#pragma once

#include <memory>
#include <utility>

#include "model/TimeSchur_ElementMaps.hpp"

namespace TimeSchur::Details {

/// The maps of a linear model. One evaluation gives them whole, so later ones take no steps:
/// map(x) = map(x0) + Phi (x - x0).
class AffineMaps : public ElementMaps {
 public:
  explicit AffineMaps(std::unique_ptr<ElementMaps> maps) : maps_(std::move(maps)) {}

  const Level& level() const override { return maps_->level(); }

  MapValues evaluate(const PointValues& x, Tangent /*tangent*/) override {
    if (!first_.jacobian) {
      first_ = maps_->evaluate(x, Tangent::Newton);
      origin_ = x;
      return {first_.ends.copy(), first_.jacobian};
    }
    level().importGhost(x);
    const PointValues change = x.sameShape();
    const PointValues ends = x.sameShape();
    change.assign(1, x, -1, origin_);
    first_.jacobian->apply(change, ends, Direction::Forward);
    ends.assign(1, change, -1, ends);
    ends.assign(1, ends, 1, first_.ends);
    return {ends, first_.jacobian};
  }

 private:
  std::unique_ptr<ElementMaps> maps_;
  PointValues origin_;
  MapValues first_;
};

}  // namespace TimeSchur::Details
