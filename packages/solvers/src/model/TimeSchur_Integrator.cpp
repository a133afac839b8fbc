#include "model/TimeSchur_Integrator.hpp"

#include <algorithm>
#include <utility>

#include "vectors/TimeSchur_VectorKernels.hpp"

namespace TimeSchur::Details {

Integrator::Integrator(const TimeModel& model, const Communicator& comm, Schedule schedule)
    : model_(model),
      comm_(comm),
      windowCosts_(&model.costs()),
      schedule_(std::move(schedule)),
      magnitudes_(zeros("magnitudes", traits().size)),
      startedAtZero_(traits().size, true),
      shares_(traits().size, 1.0) {}

bool Integrator::jumpsWithState() const {
  const ErrorModel* errors = model_.errorModel();
  const Conditions* conditions = errors != nullptr ? errors->conditions() : nullptr;
  return schedule_.resetsState() || (conditions != nullptr && conditions->counts().jumps > 0);
}

SweepWork Integrator::advance(Method method, Sweep sweep, double looseTolerance) {
  SweepWork work;
  if (sweep.segments == 0) return work;
  sweep.stageOptions = {looseTolerance, magnitudes()};
  sweep.isOneSided = schedule_.hasSwitches();
  if (guarded([&] { work = model_.advance(method, sweep); })) {
    cost_ += (sweep.device != nullptr ? *windowCosts_ : model_.costs()).sweep(method, sweep);
    return work;
  }
  const int width = method == Method::Stepper ? traits().width() : traits().size;
  const Device& device = sweep.device != nullptr ? *sweep.device : host();
  device.forEach(sweep.segments * width, SetTo{sweep.ends, notANumber});
  if (sweep.tangent != Tangent::None)
    device.forEach(sweep.segments * width * width, SetTo{sweep.tangents, notANumber});
  for (Index s = 0; sweep.stops != nullptr && s < sweep.segments; ++s)
    sweep.stops[s] = {sweep.begin(s), StepFailure::NotFinite};
  return SweepWork(sweep.subdomains());
}

SweepTotal Integrator::advanceInTotal(Method method, const Sweep& sweep) {
  const SweepWork work = advance(method, sweep);
  if (sweep.device == nullptr || sweep.segments == 0) return totalOf(work);
  // Only the last segment may be shorter than the first.
  const Index last = sweep.segments - 1, each = sweep.end(0) - sweep.begin(0);
  return {{last * each + sweep.end(last) - sweep.begin(last)},
          {each * std::min(sweep.segmentsPerSubdomain, sweep.segments)}};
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

bool Integrator::tryStep(Method method, double from, double to, double* state, Work& work) {
  if (comm_.anyInSpace(!error_.empty())) return false;
  const bool succeeds = step(method, from, to, state, work);
  error_.clear();
  isRefusal_ = false;
  return succeeds;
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
  for (int i = 0; i < path.size(); ++i)
    sizes[i] += floor * (sizes[i] > 0 ? shares_[i] : 1) + smallestNormal;
  return sizes;
}

}  // namespace TimeSchur::Details
