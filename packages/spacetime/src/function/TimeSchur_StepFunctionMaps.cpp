#include "function/TimeSchur_StepFunctionMaps.hpp"

#include <algorithm>

#include "matrixfree/TimeSchur_FieldJacobian.hpp"

namespace TimeSchur::Details {

MapValues StepFunctionMaps::evaluate(const PointValues& x, Tangent tangent) {
  stepEnds_ = tangent == Tangent::None ? trajectory_ : window_.steps.makeValues(x.width());
  MapValues values = SweptMaps::evaluate(x, Tangent::None);
  if (tangent == Tangent::None) return values;

  const PointValues ends = std::exchange(stepEnds_, {});
  const Index first = level().firstEnd();
  std::copy_n(x.data(), first * x.width(), ends.data());
  if (trajectory_.isAllocated())
    std::copy(ends.at(first), ends.at(ends.points()), trajectory_.at(first));
  const auto tangents = std::make_shared<const StepFunctionTangents>(
      model_, integrator_, window_, SweptStates{level(), x, ends}, extrapolates(ends));
  values.jacobian = fieldJacobian(tangents, level().index());
  return values;
}

void StepFunctionMaps::advance(Sweep sweep) {
  if (stepEnds_.isAllocated()) sweep.trajectory = stepEnds_.at(level().firstEnd());
  std::string ignored;
  integrator_.ledger()->addShared(model_.attempt(Method::Stepper, sweep, ignored));
  if (sweep.segments > 0) integrator_.addCost(model_.costs().sweep(Method::Stepper, sweep));
}

// The order is judged at the first cut, where a rough initial state has been smoothed.
bool StepFunctionMaps::extrapolates(const PointValues& ends) {
  const Level cuts = level().at(1);
  if (model_.user().hasCoarseStep() || model_.reduces() || model_.solverInTime().assembles() ||
      cuts.lastPoint() == 1)
    return false;
  if (!isFirstOrder_) {
    std::vector<double> state(ends.width());
    window_.steps.broadcast(ends, cuts.finePoint(1), state.data());
    Work work;
    isFirstOrder_ =
        isFirstOrder(model_.user(), window_.grid, window_.gridPoint(cuts, 1), state.data(), work);
    integrator_.ledger()->addReplicated({work});
  }
  return *isFirstOrder_;
}

}  // namespace TimeSchur::Details
