#include "planning/TimeSchur_WindowPlan.hpp"

#include <algorithm>
#include <cmath>

#include "accuracy/TimeSchur_AdaptiveSweep.hpp"
#include "planning/TimeSchur_Planner.hpp"

namespace TimeSchur::Details {

namespace {

/// A step in one of `segments` long ones.
double costOfStep(const Costs& costs, Method method, Index segments, Tangent tangent) {
  Sweep sweep;
  sweep.segments = segments;
  sweep.endStep = sweep.stride = 1000;
  sweep.tangent = tangent;
  return costs.sweep(method, sweep) / static_cast<double>(sweep.segments * sweep.stride);
}

}  // namespace

double WindowPlanner::stepCost(Method method, Tangent tangent) const {
  const Costs& costs = integrator_.model().costs();
  return costOfStep(costs, method, tangent == Tangent::None ? 1 : std::max<Index>(costs.lanes(), 2),
                    tangent);
}

bool WindowPlanner::repaysProbing(Method method, Index probed, double steps) const {
  return steps > 4.0 * static_cast<double>(probed) &&
         10 * static_cast<double>(probed) * stepCost(method, Tangent::Newton) <
             steps * stepCost(method, Tangent::None);
}

// The steps in which a perturbation decays to a tenth of the tolerance, plus one burst: a later
// sweep compares itself with the earlier one only between bursts.
double WindowPlanner::memorySteps(const Forgetting& forgetting, double steps,
                                  double duration) const {
  return forgetting.memory(std::min(0.1 * settings_.errorControl->relative, 1e-3)) * steps /
             duration +
         AdaptiveSweep::stepsPerBurst;
}

Index WindowPlanner::subdomains(const Forgetting& forgetting, double steps, double duration) const {
  if (!forgetting.settles() || !settings_.hierarchy.ratios.empty()) {
    const auto whole = static_cast<Index>(std::ceil(steps));
    const Index count = chooseHierarchy(settings_.hierarchy, whole, integrator_.windowCosts(),
                                        integrator_.comm().size(), 2)
                            .elementCounts()
                            .at(1);
    return std::min(count, divideUp(whole, 4));
  }
  const double memory = memorySteps(forgetting, steps, duration);
  if (forgetting.isComplete()) return subdomainsThatForget(steps, memory, lanes());
  // Every sweep crosses the whole subdomain, so short ones cost no more.
  const auto most = static_cast<Index>(std::min(steps / memory, 4 * std::sqrt(steps)));
  return most > lanes() ? most / lanes() * lanes() : most;
}

double WindowPlanner::relativeCost(Method method, const Forgetting& forgetting, double steps,
                                   double duration) const {
  const Index count = subdomains(forgetting, steps, duration);
  if (count < 2 || !(forgetting.settles() || isAffine())) return HUGE_VAL;
  const double alone = stepCost(method, Tangent::None);
  const double inHostLanes = 1 / integrator_.model().errorModel()->laneGain(method);
  const double inLanes =
      isOnGpu() ? costOfStep(integrator_.windowCosts(), method,
                             divideUp(count, integrator_.comm().size()), Tangent::None) /
                      alone
                : inHostLanes;
  // Without forgetting, the last sweep confirms the cuts that those before have found.
  const double sweeps =
      forgetting.isComplete() ? inLanes * (1 + memorySteps(forgetting, steps, duration) *
                                                   static_cast<double>(count) / steps)
      : forgetting.settles()  ? 3 * inLanes
                              : 2 * inLanes + stepCost(method, Tangent::Newton) / alone;
  const double filled = isOnGpu() ? 1
                                  : static_cast<double>(count) /
                                        static_cast<double>(lanes() * divideUp(count, lanes()));
  const double survey =
      4 * AdaptiveSweep::stepsPerBurst * inHostLanes * static_cast<double>(hostLanes());
  return (sweeps / filled + survey / steps) / integrator_.comm().size() +
         windowOverhead / (steps * alone);
}

bool WindowPlanner::prefersTangents(Method method, const Forgetting& forgetting, double steps,
                                    double duration) const {
  return isAffine() && !isOnGpu() && forgetting.settles() &&
         32 * memorySteps(forgetting, steps, duration) > steps &&
         relativeCost(method, {}, steps, duration) < mostRelativeCost;
}

WindowPlan WindowPlanner::pastThePrediction(const Path& guess, double end,
                                            const Forgetting& forgetting, double mostSteps) const {
  const double begin = guess.times().front();
  const Index samples = std::max<Index>(hostLanes(), 16);
  std::vector<double> times;
  for (Index k = 0; k < samples; ++k)
    times.push_back(begin + (end - begin) * static_cast<double>(k) / static_cast<double>(samples));
  times.push_back(end);
  const Survey survey(integrator_, settings_, times, guess, true);
  const double steps = std::min(survey.steps(), mostSteps);
  const Index count = subdomains(forgetting, steps, survey.duration() * steps / survey.steps());
  return {survey.cuts(steps, std::max<Index>(count, 1)), survey, steps, forgetting};
}

WindowPlan WindowPlanner::withinThePrediction(const Path& prediction, double mostSteps) const {
  std::vector<double> times;
  for (Index point = 0; point < prediction.steps(); point += 4)
    times.push_back(prediction.times()[point]);
  times.push_back(prediction.times().back());
  const Survey survey(integrator_, settings_, times, prediction, false);
  const double steps = survey.stepsWithin(mostSteps);
  return {survey.cuts(steps, subdomains({}, steps, survey.duration())),
          survey,
          steps,
          {},
          survey.steps() <= mostSteps};
}

}  // namespace TimeSchur::Details
