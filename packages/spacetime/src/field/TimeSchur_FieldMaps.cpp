#include "field/TimeSchur_FieldMaps.hpp"

#include "matrixfree/TimeSchur_FieldJacobian.hpp"
#include "nonlinear/TimeSchur_NoxVector.hpp"
#include "schur/TimeSchur_Coarsening.hpp"

namespace TimeSchur::Details {

MapValues FieldMaps::evaluate(const PointValues& x, Tangent tangent) {
  if (tangent == Tangent::None) return recording(x, nullptr);
  return isCoarse_ ? withCoarseJacobian(x) : withExactJacobian(x);
}

MapValues FieldMaps::recording(const PointValues& x, SweptStages* stages) {
  model_.recordInto(stages);
  MapValues values = SweptMaps::evaluate(x, Tangent::None);
  model_.recordInto(nullptr);
  return values;
}

MapValues FieldMaps::withExactJacobian(const PointValues& x) {
  if (const auto earlier = tangents()) earlier->release();
  const bool isLinear = model_.traits().isLinear;
  SweptStages stages(isLinear ? 0 : window_.steps.localElements(), true);
  MapValues values = recording(x, isLinear ? nullptr : &stages);

  const Level cuts = level().at(1);
  const PointValues atCuts = cuts.makeValues(x.width());
  copyCutsUp(level(), values.ends, cuts, atCuts);
  const auto linearized = std::make_shared<const FieldTangents>(model_, integrator_, window_,
                                                                std::move(stages.ofStep), atCuts);
  tangents_ = linearized;
  values.jacobian = fieldJacobian(linearized, level().index());
  return values;
}

MapValues FieldMaps::withCoarseJacobian(const PointValues& x) {
  // The Jacobian is kept while |x - x0| <= slightMove |x|, which changes it by less than its own
  // error.
  constexpr double slightMove = 0.02;
  if (coarse_) {
    const auto sizeOf = [&](const PointValues& v) {
      return NoxVector(level().comm(), v).norm(NoxVector::MaxNorm);
    };
    const PointValues move = x.sameShape();
    move.assign(1, x, -1, linearizedAt_);
    if (sizeOf(move) <= slightMove * sizeOf(x)) return {recording(x, nullptr).ends, coarse_};
    coarse_ = nullptr;
  }
  const auto coarse = std::make_shared<CoarseJacobian>(model_, integrator_, window_);
  SweptStages stages = coarse->wantedStages();
  const PointValues ends = recording(x, &stages).ends;
  coarse->linearize(stages);
  linearizedAt_ = x.copy();
  return {ends, coarse_ = coarse};
}

}  // namespace TimeSchur::Details
