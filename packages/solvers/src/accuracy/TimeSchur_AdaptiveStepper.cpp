#include "accuracy/TimeSchur_AdaptiveStepper.hpp"

#include <algorithm>
#include <cmath>

namespace TimeSchur::Details {

double shortestPair(double t) { return 64 * machineEpsilon * std::abs(t) + 1e-290; }

AdaptiveStepper::AdaptiveStepper(Integrator& integrator, Method method,
                                 const ErrorTolerances& tolerances, double longestStep)
    : integrator_(integrator),
      method_(method),
      norm_(tolerances, method, integrator),
      work_(allocate("adaptiveSteps", 2 + 4 * integrator.traits().size)),

      longestPair_(2 * longestStep) {}

// A step far beyond the time scale of a growing mode damps it, and two such steps agree on that.
double AdaptiveStepper::firstPair(const Path& path, double finalTime) const {
  const double t = path.times().back();
  if (fineGrid_ != nullptr) return (finalTime - t) / 64;
  return std::min(
      2 * integrator_.model().errorModel()->firstStep(t, path.state(path.steps()), finalTime - t),
      longestPair_);
}

double AdaptiveStepper::leastPair(double t) const {
  // Shorter steps would cost more than the solve that they are to speed up.
  constexpr double leastFineSteps = 4;
  if (fineGrid_ == nullptr) return shortestPair(t);
  return leastFineSteps * fineGrid_->stepSize(fineGrid_->pointAtOrBefore(t));
}

double AdaptiveStepper::tryPair(const double* start, double from, double to) {
  const int size = integrator_.traits().size;
  double* const span = work_.data();
  double* const states = span + 2;
  double* const middle = states + size;
  double* const end = middle + size;
  double* const oneStep = end + size;
  span[0] = from;
  span[1] = to;
  std::copy_n(start, size, states);
  Sweep sweep;
  sweep.segments = 1;
  sweep.spans = span;
  sweep.starts = states;
  sweep.ends = oneStep;

  const double loose = norm_.sufficientLocalTolerance();
  integrator_.advanceReplicated(method_, sweep, loose);
  if (fineGrid_ == nullptr && integrator_.comm().maxInSpace(allFinite(oneStep, size) ? 0 : 1) > 0)
    return HUGE_VAL;
  sweep.stride = 2;
  sweep.ends = end;
  sweep.trajectory = middle;
  integrator_.advanceReplicated(method_, sweep,
                                fineGrid_ != nullptr ? loose : std::min(loose, 1e-6));
  Work probing;
  const double error = norm_(from, to, states, oneStep, probing);
  if (probing.solves > 0) integrator_.ledger()->addReplicated({probing});
  return integrator_.comm().maxInSpace(error);
}

// A component that a switch sets moving from zero has no size yet for the automatic absolute
// tolerance to follow, and its relative error is the same on every step across the switch. So it
// gets the size that it has a little later: late enough that the shortest pair's error is within
// tolerance.
bool AdaptiveStepper::looksAhead(const Path& path, double finalTime) {
  const double t = path.times().back();
  const int size = path.size();
  double length = std::min(1e5 * shortestPair(t) / norm_.relativeTolerance(), finalTime - t);
  bool found = false;
  for (int tries = 0; tries < 4 && length > shortestPair(t); ++tries, length /= 16) {
    tryPair(path.state(path.steps()), t, std::min(t + length, finalTime));
    found = norm_.noteFirstSizes(halves() + Index{2} * size, halves() + size) || found;
  }
  return found;
}

bool AdaptiveStepper::extend(Path& path, double finalTime, Index budget) {
  const int size = path.size();
  if (pairSize_ == 0) pairSize_ = firstPair(path, finalTime);
  double mostGrowth = 4;
  for (; budget > 0 && path.times().back() < finalTime; --budget) {
    const double t = path.times().back();
    pairSize_ = std::min(pairSize_, longestPair_);
    const bool isLeast = pairSize_ <= leastPair(t);
    double to = t + std::max(pairSize_, leastPair(t));
    if (std::min(to + 0.1 * (to - t), t + longestPair_) + shortestPair(finalTime) >= finalTime ||
        to > finalTime)
      to = finalTime;

    const double error = tryPair(path.state(path.steps()), t, to);
    const bool isAccurate = error <= 1;
    pairSize_ = std::min(pairSize_, to - t) * std::clamp(norm_.stepFactor(error), 0.2, mostGrowth);
    mostGrowth = isAccurate ? 4 : 1;
    if (!isAccurate) {
      if (!isLeast || (fineGrid_ == nullptr && looksAhead(path, finalTime))) continue;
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
  ErrorTolerances loose{predictorTolerance, HUGE_VAL, true, false};
  // A component that the user wants resolved while it is tiny may well steer the others.
  if (settings.errorControl) loose.absolute = 1e3 * settings.errorControl->absolute;
  return {integrator, Method::Predictor, loose,
          settings.errorControl ? settings.longestStep : HUGE_VAL};
}

void predictByLargeSteps(Integrator& integrator, const Settings& settings, const TimeGrid& grid,
                         double endTime, Index budget, Path& path) {
  AdaptiveStepper predictor = makePredictor(integrator, settings);
  predictor.stayCoarserThan(grid);
  predictor.extend(path, endTime, budget);
}

}  // namespace TimeSchur::Details
