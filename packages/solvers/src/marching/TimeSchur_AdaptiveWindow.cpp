#include "marching/TimeSchur_AdaptiveWindow.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "nonlinear/TimeSchur_AdaptiveMaps.hpp"
#include "nonlinear/TimeSchur_OuterIteration.hpp"

namespace TimeSchur::Details {
namespace {

NonlinearSettings settingsFor(NonlinearSettings settings, const ElementMaps& maps,
                              const Forgetting& forgetting) {
  settings.adaptsWindows = true;
  settings = withinOneWindow(settings, maps, forgetting.settles());
  // The maps judge the cuts, by the tolerances of the steps, and give a residual of zero.
  settings.relativeTolerance = settings.absoluteTolerance = 0;
  settings.residualTolerance.reset();
  return settings;
}

/// No subdomain knows the resets before its start, so all are replayed in order. Gives the leading
/// subdomains in which they do not accumulate, and brings `zeno` to their end. Collective.
Index subdomainsBeforeZeno(const AdaptiveMaps& maps, ZenoDetector& zeno) {
  std::vector<double> resets;
  for (Index k = 0; k < maps.segments().count(); ++k) {
    const AdaptiveSegment segment = maps.segments()[k];
    const Index subdomain = maps.firstSubdomain() + k;
    for (const Firing& firing : segment.firings()) {
      if (subdomain < maps.solved() && firing.resolvable >= 0)
        resets.insert(resets.end(),
                      {static_cast<double>(subdomain), static_cast<double>(firing.event),
                       firing.time, firing.resolvable});
    }
  }
  resets = maps.level().comm().joinInTime(resets.data(), static_cast<int>(resets.size()));
  ZenoDetector ahead = zeno;
  for (std::size_t k = 0; k < resets.size(); k += 4) {
    if (k > 0 && resets[k] != resets[k - 4]) zeno = ahead;
    if (ahead.note(static_cast<int>(resets[k + 1]), resets[k + 2], resets[k + 3]))
      return static_cast<Index>(resets[k]);
  }
  zeno = ahead;
  return maps.solved();
}

}  // namespace

AdaptiveAttempt solveAdaptiveWindow(const Context& context, const Front& front,
                                    const Checkpoint& checkpoint, const WindowPlan& plan,
                                    const Path& guess) {
  const Communicator& comm = context.comm;
  const auto subdomains = static_cast<Index>(plan.cuts.size()) - 1;
  if (subdomains == 0) return {};
  const Window window{
      TimeGrid::byPoints(plan.cuts),
      0,
      {comm, std::make_shared<Hierarchy>(subdomains, std::vector<Index>{1}, comm.size()), 0,
       context.integrator.windowCosts().device()}};
  // Four times the expected steps. This bounds the memory, and stops a subdomain whose steps
  // collapse after a wrong start.
  const Index mostSteps = static_cast<Index>(4 * plan.steps) / subdomains + 1024;
  std::vector<Checkpoint> controls = plan.survey.controls();
  controls.front().lane.t = std::nextafter(front.time, HUGE_VAL);
  controls.insert(controls.begin(), checkpoint.forSpan(front.time, front.time));
  AdaptiveMaps maps(context.integrator, context.settings, window, controls, plan.forgetting,
                    mostSteps, context.storesPoints);
  const Level& cuts = maps.level();
  const PointValues x = window.valuesOn(cuts, guess, 1);
  x.setFirst(cuts.firstEnd(), front.state.data());

  const NonlinearSettings settings = settingsFor(context.settings.nonlinear, maps, plan.forgetting);
  LevelProblem problem(maps, window, context.integrator, settings);
  Outcome outcome = iterate(problem, x, settings);

  ZenoDetector zeno = checkpoint.zeno;
  const Index solved = context.integrator.schedule().watchesState()
                           ? subdomainsBeforeZeno(maps, zeno)
                           : maps.solved();
  AdaptiveAttempt attempt{std::nullopt, solved == subdomains, outcome.iterations,
                          std::move(outcome.history)};
  if (solved == 0) return attempt;
  const Index own = std::clamp<Index>(solved - maps.firstSubdomain(), 0, cuts.localElements());
  attempt.accepted = collectShared(context, front, maps.segments(), own, solved,
                                   cuts.hierarchy().owner(1, solved));
  attempt.accepted->checkpoint.zeno = zeno;
  return attempt;
}

}  // namespace TimeSchur::Details
