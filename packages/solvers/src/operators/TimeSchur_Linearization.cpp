#include "operators/TimeSchur_Linearization.hpp"

#include "planning/TimeSchur_DeviceChooser.hpp"
#include "planning/TimeSchur_Planner.hpp"

namespace TimeSchur::Details {

Window wholeWindow(const Discretization& discretization) {
  const auto& [comm, model, settings] = discretization;
  // A GPU serves only on request, as each application copies its vectors there and back.
  Integrator integrator(*model, comm);
  DeviceChooser(integrator, settings, true).choose([] { return 0.0; });
  const Costs& costs = integrator.windowCosts();
  const auto hierarchy = std::make_shared<Hierarchy>(
      chooseHierarchy(settings.hierarchy, settings.grid.steps(), costs, comm.size(), 2));
  return {settings.grid, 0, {comm, hierarchy, 0, costs.device()}};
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
