#include "TimeSchur_Integrator.hpp"

#include <algorithm>
#include <utility>

#include "TimeSchur_CostModel.hpp"
#include "TimeSchur_Message.hpp"

namespace TimeSchur::Details {

Integrator::Integrator(std::shared_ptr<const Propagator> propagator, const Settings& settings,
                       const Communicator& comm)
    : propagator_(std::move(propagator)),
      model_(propagator_->info()),
      settings_(settings),
      comm_(comm),
      magnitudes_("TimeSchur::magnitudes", model().size) {
  if (settings.iteratesIfLinear) model_.isLinear = false;
}

void Integrator::advance(const Scheme& scheme, Sweep sweep, double looseTolerance) {
  if (sweep.segments == 0) return;
  sweep.stageOptions = {std::max(settings_.nonlinear.localTolerance, looseTolerance),
                        magnitudes(),
                        settings_.mass.matrix(),
                        settings_.mass.inverse(),
                        model().isLinear,
                        sweep.stageOptions.modes};
  if (error_.empty()) {
    error_ = messageOf([&] { propagator_->advance(scheme, sweep); });
    if (!error_.empty()) error_ = "the model threw: " + error_;
  }
  if (error_.empty()) {
    const bool stopped = sweep.segments == 1 && sweep.stops != nullptr;
    criticalPathSteps_ += (stopped ? sweep.stops->step : sweep.end(0)) - sweep.begin(0);
    cost_ += sweepCost(model(), scheme, sweep);
    return;
  }
  const Index entries = sweep.segments * width(scheme);
  std::fill_n(sweep.ends, entries, notANumber);
  if (sweep.tangent != Tangent::None) {
    std::fill_n(sweep.tangents, entries * width(scheme), notANumber);
  }
  for (Index s = 0; sweep.stops != nullptr && s < sweep.segments; ++s) {
    sweep.stops[s] = {sweep.begin(s), StepFailure::NotFinite};
  }
}

bool Integrator::linearize(double t, const double* u, double* f, double* jacobian) const {
  return messageOf([&] { propagator_->linearize(t, u, f, jacobian); }).empty();
}

void Integrator::noteMagnitudes(const double* sizes) {
  for (int i = 0; i < model().size; ++i)
    magnitudes_(i) = std::max(magnitudes_(i), magnitude(sizes[i]));
}

}  // namespace TimeSchur::Details
