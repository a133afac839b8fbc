#include "TimeSchur_AdaptiveStepper.hpp"

#include <algorithm>
#include <cmath>

#include "TimeSchur_Tableaus.hpp"

namespace TimeSchur::Details {

double shortestPair(double t) { return 64 * machineEpsilon * std::abs(t) + 1e-290; }

AdaptiveStepper::AdaptiveStepper(Integrator& integrator, const Scheme& scheme,
                                 const ErrorTolerances& tolerances)
    : integrator_(integrator),
      scheme_(scheme),
      norm_(tolerances, scheme, integrator),
      work_(allocate("adaptiveSteps", 2 + 4 * integrator.model().size)) {}

double AdaptiveStepper::leastPair(double t) const {
  // Shorter steps would cost more than the solve that they are to speed up.
  constexpr double leastFineSteps = 4;
  if (fineGrid_ == nullptr) return shortestPair(t);
  return leastFineSteps * fineGrid_->stepSize(fineGrid_->pointAtOrBefore(t));
}

double AdaptiveStepper::tryPair(const double* start, double from, double to) {
  const int size = integrator_.model().size;
  double* const span = work_.data();
  double* const middle = span + 2;
  double* const end = middle + size;
  double* const oneStep = end + size;
  span[0] = from;
  span[1] = to;
  Sweep sweep;
  sweep.segments = 1;
  sweep.spans = span;
  sweep.starts = std::copy_n(start, size, oneStep + size) - size;
  sweep.ends = oneStep;
  const double loose = norm_.sufficientLocalTolerance();
  integrator_.advance(scheme_, sweep, loose);
  if (fineGrid_ == nullptr && integrator_.comm().maxInSpace(allFinite(oneStep, size) ? 0 : 1) > 0)
    return HUGE_VAL;
  sweep.stride = 2;
  sweep.ends = end;
  sweep.trajectory = middle;
  integrator_.advance(scheme_, sweep, fineGrid_ != nullptr ? loose : std::min(loose, 1e-6));
  return integrator_.comm().maxInSpace(norm_(start, oneStep, end));
}

bool AdaptiveStepper::extend(Path& path, double finalTime, Index budget) {
  const int size = path.size();
  if (pairSize_ == 0) pairSize_ = (finalTime - path.times().back()) / 64;
  double mostGrowth = 4;
  for (; budget > 0 && path.times().back() < finalTime; --budget) {
    const double t = path.times().back();
    const bool isLeast = pairSize_ <= leastPair(t);
    double to = t + std::max(pairSize_, leastPair(t));
    if (to + 0.1 * (to - t) + shortestPair(finalTime) >= finalTime) to = finalTime;

    const double error = tryPair(path.state(path.steps()), t, to);
    const bool isAccurate = error <= 1;
    pairSize_ = std::min(pairSize_, to - t) * std::clamp(norm_.stepFactor(error), 0.2, mostGrowth);
    mostGrowth = isAccurate ? 4 : 1;
    if (!isAccurate) {
      if (!isLeast) continue;
      if (fineGrid_ == nullptr ||
          integrator_.comm().maxInSpace(allFinite(halves(), 2 * size) ? 0 : 1) > 0)
        return false;
    }
    if (isLeast) pairSize_ = (to - t) * std::clamp(norm_.stepFactor(error), 1.0, 4.0);
    path.append(t + (to - t) / 2, halves());
    path.append(to, halves() + size);
    norm_.note(halves() + size);
    largestError_ = std::max(largestError_, error);
  }
  return true;
}

AdaptiveStepper makePredictor(Integrator& integrator, const Settings& settings) {
  static const Scheme scheme = Scheme::rungeKutta(Tableaus::alexander3());
  ErrorTolerances loose{predictorTolerance, HUGE_VAL, true};
  // A component that the user wants resolved while it is tiny may well steer the others.
  if (settings.errorControl) loose.absolute = 1e3 * settings.errorControl->absolute;
  return {integrator, scheme, loose};
}

}  // namespace TimeSchur::Details
