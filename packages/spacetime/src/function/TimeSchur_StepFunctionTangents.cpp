#include "function/TimeSchur_StepFunctionTangents.hpp"

#include <algorithm>
#include <cmath>

#include "function/TimeSchur_ProjectedStep.hpp"

namespace TimeSchur::Details {
namespace {

double scaleOf(const PointValues& states, const Communicator& comm) {
  double scale = 0;
  for (Index i = 0; i < states.size(); ++i) {
    if (isFinite(states.data()[i])) scale = std::max(scale, std::abs(states.data()[i]));
  }
  scale = comm.max(scale);
  return std::isnormal(scale * machineEpsilon) ? scale : 1;
}

}  // namespace

StepFunctionTangents::StepFunctionTangents(const StepFunctionModel& model,
                                           const Integrator& integrator, const Window& window,
                                           const SweptStates& swept, bool extrapolates)
    : Tangents(integrator, window, model.solverInTime()),
      model_(model),
      stride_(swept.level.hierarchy().span(swept.level.index())),
      starts_(swept.level.localElements(), width()),
      ends_(swept.ends),
      scale_(scaleOf(ends_, integrator.comm())) {
  std::copy_n(swept.x.at(swept.level.firstEnd() - 1), starts_.size(), starts_.data());
  if (!solver().assembles())
    longSteps_.emplace(model.user(), window, swept.level, swept.x, extrapolates, ledger());
}

void StepFunctionTangents::applyStep(Index step, double* v, bool transposed, Work& work) const {
  if (transposed) std::fill_n(v, width(), notANumber);
  const Index local = step - subdomains().firstStep;
  const double* start =
      local % stride_ == 0 ? starts_.at(local / stride_) : ends_.at(endOf(step) - 1);
  const TimeGrid& grid = window().grid;
  model_.user().applyTangent(
      {Method::Stepper, grid.time(step), grid.time(step + 1), start, ends_.at(endOf(step))}, scale_,
      v, work);
}

SweepWork StepFunctionTangents::sweep(double* states, bool transposed, const Visit& visit) const {
  const Sweep& all = subdomains();
  SweepWork work(all.segments);
  for (Index s = 0; s < all.segments; ++s) {
    for (Index step = all.begin(s); step < all.end(s); ++step) {
      applyStep(step, states + s * width(), transposed, work[s]);
      if (visit) visit(endOf(step), states + s * width());
    }
  }
  return work;
}

Work StepFunctionTangents::cross(Index subdomain, double* states, int columns) const {
  Work work;
  for (Index step = subdomains().begin(subdomain); step < subdomains().end(subdomain); ++step) {
    for (Index c = 0; c < columns; ++c) applyStep(step, states + c * width(), false, work);
  }
  return work;
}

SweepWork StepFunctionTangents::applySteps(double* states, bool transposed) const {
  const Sweep each = window().sweepAcross(steps());
  SweepWork work(each.subdomains());
  for (Index s = 0; s < each.segments; ++s)
    applyStep(each.begin(s), states + s * width(), transposed, work[each.subdomainOf(s)]);
  return work;
}

Work StepFunctionTangents::coarseStep(const Level& level, Index k, double* state,
                                      bool transposed) const {
  if (longSteps_ && !transposed) return longSteps_->apply(level, k, scale_, state);
  std::fill_n(state, width(), notANumber);
  return {};
}

bool StepFunctionTangents::areAlike(Index subdomain, Index other) const {
  const Sweep& all = subdomains();
  return model_.traits().isLinear && all.areAlike(subdomain, 1) && all.areAlike(other, 1);
}

std::optional<ReducedSolution> StepFunctionTangents::solveReduced(const PointValues& g) const {
  if (!model_.reduces()) return std::nullopt;
  ProjectedStep reduced(*this, model_.user(), scale_, model_.costs().step());
  return solveByProjection(*this, reduced, g);
}

}  // namespace TimeSchur::Details
