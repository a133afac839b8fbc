#include "accuracy/TimeSchur_ErrorNorm.hpp"

#include <algorithm>
#include <cmath>

namespace TimeSchur::Details {

// Stiff problems lower the order of a Runge-Kutta method, so the estimate trusts no more than 3.
ErrorNorm::ErrorNorm(const ErrorTolerances& tolerances, Method method, const Integrator& integrator)
    : tolerances_(tolerances),
      model_(*integrator.model().errorModel()),
      exponent_(-1.0 / (model_.order(method) + 1)),
      share_(1.0 / ((1 << std::min(model_.order(method), 3)) - 1)),
      integrator_(integrator),
      largest_(integrator.traits().size, 0.0) {
  note(integrator.magnitudes());
}

double ErrorNorm::operator()(double from, double to, const double* states, const double* oneStep,
                             Work& work) const {
  const double* start = states;
  const double* twoSteps = states + 2 * largest_.size();
  const std::vector<double> jumps =
      tolerances_.seeksJumps ? model_.hiddenJump(from, to, states, work) : std::vector<double>();
  const double commonFloor = integrator_.model().norm().floor() * largestOfAll_;
  double error = 0;
  for (std::size_t i = 0; i < largest_.size(); ++i) {
    const double automatic = tolerances_.relative * (1e-3 * largest_[i] + commonFloor);
    const double absolute = tolerances_.lowersAbsolute ? std::min(automatic, tolerances_.absolute)
                                                       : tolerances_.absolute;
    const double allowed =
        tolerances_.relative * std::max(magnitude(start[i]), magnitude(twoSteps[i])) + absolute +
        smallestNormal;
    const double ratio =
        (share_ * magnitude(twoSteps[i] - oneStep[i]) + (jumps.empty() ? 0 : jumps[i])) / allowed;
    error = isFinite(ratio) ? std::max(error, ratio) : HUGE_VAL;
  }
  return error;
}

void ErrorNorm::note(const double* state) {
  for (std::size_t i = 0; i < largest_.size(); ++i)
    largest_[i] = std::max(largest_[i], magnitude(state[i]));
  for (const double size : largest_) largestOfAll_ = std::max(largestOfAll_, size);
  largestOfAll_ = integrator_.comm().maxInSpace(largestOfAll_);
}

bool ErrorNorm::noteFirstSizes(const double* oneStep, const double* twoSteps) {
  std::vector<double> sizes(largest_.size(), 0.0);
  bool any = false;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    if (largest_[i] > 0 || !(magnitude(oneStep[i] - twoSteps[i]) < 0.5 * magnitude(twoSteps[i])))
      continue;
    sizes[i] = twoSteps[i];
    any = true;
  }
  note(sizes.data());
  return integrator_.comm().maxInSpace(any ? 1 : 0) > 0;
}

double ErrorNorm::sufficientLocalTolerance() const {
  return model_.stageTolerance(tolerances_.relative);
}

double ErrorNorm::stepFactor(double error) const { return std::pow(error / 0.3, exponent_); }

}  // namespace TimeSchur::Details
