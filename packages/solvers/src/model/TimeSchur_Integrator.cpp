#include "model/TimeSchur_Integrator.hpp"

#include <algorithm>
#include <utility>

namespace TimeSchur::Details {

Integrator::Integrator(const TimeModel& model, const Communicator& comm, Schedule schedule)
    : model_(model),
      comm_(comm),
      schedule_(std::move(schedule)),
      magnitudes_("TimeSchur::magnitudes", traits().size),
      startedAtZero_(traits().size, true) {}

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
  sweep.isOneSided = schedule_.hasSwitches();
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

bool Integrator::step(Method method, double from, double to, double* state, Work& work) {
  const int size = traits().size;
  if (lone_.size() == 0) lone_ = allocate("loneStep", 2 + 2 * Index{size});
  lone_(0) = from;
  lone_(1) = to;
  Sweep sweep;
  sweep.segments = 1;
  sweep.spans = lone_.data();
  sweep.starts = lone_.data() + 2;
  sweep.ends = std::copy_n(state, size, lone_.data() + 2);
  guarded([&] { model_.followJump(from, lone_.data() + 2); });
  work += advance(method, sweep)[0];
  if (!comm_.allInSpace(allFinite(sweep.ends, size))) return false;
  std::copy_n(sweep.ends, size, state);
  return true;
}

void Integrator::noteInitialState(const double* state) {
  noteMagnitudes(state);
  for (int i = 0; i < traits().size; ++i) startedAtZero_[i] = state[i] == 0;
}

void Integrator::noteMagnitudes(const double* sizes) {
  for (int i = 0; i < traits().size; ++i)
    magnitudes_(i) = std::max(magnitudes_(i), magnitude(sizes[i]));
}

std::vector<double> Integrator::sizesAlong(const Path& path) const {
  std::vector<double> sizes(path.size(), 0.0);
  for (Index point = 0; point <= path.steps(); ++point) {
    for (int i = 0; i < path.size(); ++i)
      sizes[i] = std::max(sizes[i], magnitude(path.state(point)[i]));
  }
  const double largest = sizes.empty() ? 0 : *std::max_element(sizes.begin(), sizes.end());
  const double floor = model().norm().floor() * comm().maxInSpace(largest);
  for (double& size : sizes) size += floor + smallestNormal;
  return sizes;
}

}  // namespace TimeSchur::Details
