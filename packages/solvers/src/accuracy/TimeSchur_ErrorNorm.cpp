#include "TimeSchur_ErrorNorm.hpp"

#include <algorithm>
#include <cmath>

#include "TimeSchur_JumpProbe.hpp"

namespace TimeSchur::Details {

double shortestPair(double t) { return 64 * machineEpsilon * std::abs(t) + 1e-290; }

// Stiff problems lower the order of a Runge-Kutta method, so the estimate trusts no more than 3.
ErrorNorm::ErrorNorm(const ErrorTolerances& tolerances, const Scheme& scheme,
                     const Integrator& integrator)
    : tolerances_(tolerances),
      scheme_(scheme),
      exponent_(-1.0 / (scheme.order + 1)),
      share_(1.0 / ((1 << std::min(scheme.order, 3)) - 1)),
      integrator_(integrator),
      largest_(integrator.model().size, 0.0),
      departures_(largest_.size(), -HUGE_VAL) {
  note(0, 1, integrator.magnitudes());
}

// A component that a switch sets moving from zero has no size yet to measure its error against. But
// the switch's time is known only to round-off, and the component no better than that implies.
double ErrorNorm::allowedByTiming(std::size_t i, double from, double to, double size) const {
  if (largest_[i] > 0) return 4 * shortestPair(from) / (to - departures_[i]) * size;
  return from != 0 && to - from <= 2 * shortestPair(from) ? HUGE_VAL : 0;
}

double ErrorNorm::operator()(double from, double to, const double* states,
                             const double* oneStep) const {
  const double* start = states;
  const double* twoSteps = states + 2 * largest_.size();
  const std::vector<double> jumps = tolerances_.seeksJumps
                                        ? hiddenJump(integrator_, scheme_, from, to, states)
                                        : std::vector<double>();
  // The unknowns of a field share one scale; others may each have their own units.
  const double commonFloor = (integrator_.model().isField ? 1e-3 : 1e-12) * largestOfAll_;
  double error = 0;
  for (std::size_t i = 0; i < largest_.size(); ++i) {
    const double automatic = tolerances_.relative * (1e-3 * largest_[i] + commonFloor);
    const double absolute = tolerances_.lowersAbsolute ? std::min(automatic, tolerances_.absolute)
                                                       : tolerances_.absolute;
    const double size = std::max(magnitude(start[i]), magnitude(twoSteps[i]));
    const double allowed = tolerances_.relative * size + absolute +
                           allowedByTiming(i, from, to, size) + smallestNormal;
    const double ratio =
        (share_ * magnitude(twoSteps[i] - oneStep[i]) + (jumps.empty() ? 0 : jumps[i])) / allowed;
    error = isFinite(ratio) ? std::max(error, ratio) : HUGE_VAL;
  }
  return error;
}

void ErrorNorm::note(double from, double to, const double* state) {
  const bool isAtSwitch = to - from <= 16 * shortestPair(from);
  for (std::size_t i = 0; i < largest_.size(); ++i) {
    if (largest_[i] == 0) departures_[i] = isAtSwitch ? from : -HUGE_VAL;
    largest_[i] = std::max(largest_[i], magnitude(state[i]));
  }
  for (const double size : largest_) largestOfAll_ = std::max(largestOfAll_, size);
  largestOfAll_ = integrator_.comm().maxInSpace(largestOfAll_);
}

double ErrorNorm::sufficientLocalTolerance() const {
  return integrator_.model().isField ? 0 : 0.1 * std::sqrt(tolerances_.relative);
}

double ErrorNorm::stepFactor(double error) const { return std::pow(error / 0.3, exponent_); }

}  // namespace TimeSchur::Details
