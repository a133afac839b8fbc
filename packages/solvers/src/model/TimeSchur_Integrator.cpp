#include "model/TimeSchur_Integrator.hpp"

#include <algorithm>

#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {

Integrator::Integrator(const TimeModel& model, const Communicator& comm)
    : model_(model), comm_(comm), magnitudes_("TimeSchur::magnitudes", traits().size) {}

template <class Action>
bool Integrator::guarded(const Action& action) {
  if (!error_.empty()) return false;
  error_ = messageOf(action);
  if (!error_.empty()) error_ = "the model threw: " + error_;
  return error_.empty();
}

void Integrator::advanceEmbedded(Method method, const Burst& burst) {
  if (guarded([&] { model_.errorModel()->advanceEmbedded(method, burst); })) return;
  for (Index k = 0; k < burst.count; ++k) {
    burst.lanes[k].steps = 0;
    burst.lanes[k].isStuck = true;
  }
}

SweepWork Integrator::advance(Method method, Sweep sweep, double looseTolerance) {
  SweepWork work;
  if (sweep.segments == 0) return work;
  sweep.stageOptions = {looseTolerance, magnitudes()};
  if (guarded([&] { work = model_.advance(method, sweep); })) {
    cost_ += model_.costs().sweep(method, sweep);
    return work;
  }
  const int width = method == Method::Stepper ? traits().width() : traits().size;
  std::fill_n(sweep.ends, sweep.segments * width, notANumber);
  if (sweep.tangent != Tangent::None)
    std::fill_n(sweep.tangents, sweep.segments * width * width, notANumber);
  for (Index s = 0; sweep.stops != nullptr && s < sweep.segments; ++s)
    sweep.stops[s] = {sweep.begin(s), StepFailure::NotFinite};
  return SweepWork(sweep.subdomains());
}

void Integrator::noteMagnitudes(const double* sizes) {
  for (int i = 0; i < traits().size; ++i)
    magnitudes_(i) = std::max(magnitudes_(i), magnitude(sizes[i]));
}

}  // namespace TimeSchur::Details
