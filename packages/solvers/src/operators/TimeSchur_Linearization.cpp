#include "operators/TimeSchur_Linearization.hpp"

#include "TimeSchur_InvalidInput.hpp"
#include "planning/TimeSchur_Planner.hpp"

namespace TimeSchur::Details {

Window wholeWindow(const Discretization& discretization) {
  const auto& [comm, model, settings] = discretization;
  if (settings.hierarchy.device == DeviceChoice::Gpu)
    throw InvalidInput(R"("Hierarchy/Device" is "GPU", but the operators run on the CPU only.)");
  const auto hierarchy = std::make_shared<Hierarchy>(
      chooseHierarchy(settings.hierarchy, settings.grid.steps(), model->costs(), comm.size(), 2));
  return {settings.grid, 0, {comm, hierarchy, 0}};
}

// g = K x - x + map(x)
PointValues offsetsOf(const PointValues& x, const MapValues& values) {
  PointValues g = x.sameShape();
  values.jacobian->apply(x, g, Direction::Forward);
  g.assign(1, g, -1, x);
  g.assign(1, g, 1, values.ends);
  return g;
}

PointValues startingFrom(const std::vector<double>& state, const PointValues& offsets,
                         const Level& level, const Discretization& discretization) {
  checkInitialState(state, discretization);
  PointValues g = offsets.copy();
  for (Index i = 0; i < level.firstEnd() * g.width(); ++i) g.data()[i] = state[i % state.size()];
  return g;
}

}  // namespace TimeSchur::Details
