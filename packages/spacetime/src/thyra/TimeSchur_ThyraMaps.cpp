#include "thyra/TimeSchur_ThyraMaps.hpp"

#include "linear/TimeSchur_Coarsening.hpp"
#include "schur/TimeSchur_FieldJacobian.hpp"

namespace TimeSchur::Details {

MapValues ThyraMaps::evaluate(const PointValues& x, Tangent tangent) {
  if (tangent == Tangent::None) return SweptMaps::evaluate(x, tangent);
  if (const auto earlier = tangents()) earlier->release();

  SweptStages stages(model_.traits().isLinear ? 0 : window_.steps.localElements());
  model_.recordInto(stages.empty() ? nullptr : &stages);
  MapValues values = SweptMaps::evaluate(x, Tangent::None);
  model_.recordInto(nullptr);

  const Level cuts = level().at(1);
  const PointValues atCuts = cuts.makeValues(x.width());
  copyCutsUp(level(), values.ends, cuts, atCuts);
  const auto linearized = std::make_shared<const ThyraTangents>(model_, integrator_, window_,
                                                                std::move(stages), atCuts);
  tangents_ = linearized;
  values.jacobian = fieldJacobian(linearized, level().index());
  return values;
}

}  // namespace TimeSchur::Details
