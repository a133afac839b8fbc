#include "marching/TimeSchur_AdaptiveWindow.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "nonlinear/TimeSchur_AdaptiveMaps.hpp"
#include "nonlinear/TimeSchur_OuterIteration.hpp"

namespace TimeSchur::Details {
namespace {

NonlinearSettings settingsFor(NonlinearSettings settings, const ElementMaps& maps,
                              const Forgetting& forgetting) {
  settings.adaptsWindows = true;
  settings = withinOneWindow(settings, maps);
  // The maps judge the cuts, by the tolerances of the steps, and give a residual of zero.
  settings.relativeTolerance = settings.absoluteTolerance = 0;
  settings.residualTolerance.reset();
  // Where a constant guess has met a surprise, a new window from there does better.
  settings.stopsWhenStalled = settings.stopsWhenStalled || forgetting.settles();
  return settings;
}

}  // namespace

AdaptiveAttempt solveAdaptiveWindow(const Context& context, const Front& front,
                                    const Checkpoint& clock, const WindowPlan& plan,
                                    const Path& guess) {
  const Communicator& comm = context.comm;
  const auto subdomains = static_cast<Index>(plan.cuts.size()) - 1;
  if (subdomains == 0) return {};
  const Window window{
      TimeGrid::byPoints(plan.cuts),
      0,
      {comm, std::make_shared<Hierarchy>(subdomains, std::vector<Index>{1}, comm.size()), 0}};
  // This bounds the memory, and ends a subdomain that crawls from a wrong start.
  const Index mostSteps = static_cast<Index>(4 * plan.steps) / subdomains + 1024;
  AdaptiveMaps maps(
      context.integrator, context.settings, window,
      [&](double t) { return t == front.time ? clock : plan.survey.clockAt(t); }, plan.forgetting,
      mostSteps, context.storesPoints);

  const Level& cuts = maps.level();
  const PointValues x = cuts.makeValues(guess.size());
  for (Index k = cuts.firstEnd(); k < x.points(); ++k)
    guess.stateAt(plan.cuts[cuts.points().begin + k], x.at(k));
  std::copy_n(front.state.data(), cuts.firstEnd() * x.width(), x.data());
  const NonlinearSettings settings = settingsFor(context.settings.nonlinear, maps, plan.forgetting);
  LevelProblem problem(maps, window, context.integrator, settings);
  Outcome outcome = iterate(problem, x, settings);

  AdaptiveAttempt attempt{std::nullopt, maps.solved() == subdomains, outcome.iterations,
                          std::move(outcome.history)};
  if (maps.solved() == 0) return attempt;
  std::vector<const Passage*> own;
  for (Index s = 0; s < cuts.localElements() && maps.firstSubdomain() + s < maps.solved(); ++s)
    own.push_back(&maps.passages()[s]);
  attempt.harvest =
      harvestShared(context, front, own, maps.solved(), cuts.hierarchy().owner(1, maps.solved()));
  return attempt;
}

}  // namespace TimeSchur::Details
