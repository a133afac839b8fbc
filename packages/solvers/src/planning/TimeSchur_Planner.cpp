#include "planning/TimeSchur_Planner.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

/// About sqrt(steps) / 2 subdomains balance the work within them against the work on the cuts.
/// The count fills the lanes of every thread on every rank.
Index automaticRatio(Index steps, const Costs& costs, int ranks) {
  const Index lanes = costs.lanes() * ranks;
  const auto balanced = static_cast<Index>(std::sqrt(static_cast<double>(steps)) / 2);
  const Index subdomains = lanes * divideUp(std::max<Index>(balanced, 1), lanes);
  const Index ratio = divideUp(steps, subdomains);
  // Lanes a large power of two apart would compete for one set of the cache.
  return ratio % 128 == 0 && costs.lanes() > 1 ? ratio + 1 : ratio;
}

/// The ratio that leaves each of the `levelsLeft` levels, this one included, equal work.
Index balancedRatio(Index elements, int levelsLeft) {
  const double next = std::pow(static_cast<double>(elements), 1 - 1.0 / levelsLeft);
  return divideUp(elements, static_cast<Index>(std::ceil(next * (1 - 1e-14))));
}

/// Levels are added until the coarsest has no more than `ratio` elements.
int levelsFor(Index subdomains, Index ratio) {
  int levels = 2;
  for (Index n = subdomains; n > ratio && ratio > 1; n = divideUp(n, ratio)) ++levels;
  return levels;
}

}  // namespace

double relativeCost(const Settings& settings, const Costs& costs, int ranks) {
  const Index steps =
      std::min(settings.grid.steps(),
               largestWindow(settings, Strategy::NonlinearSchur, costs, ranks, false));
  return costs.window(chooseHierarchy(settings.hierarchy, steps, costs, ranks, 2)) /
         (static_cast<double>(steps) * costs.step());
}

Plan chooseStrategy(const Settings& settings, const TimeModel& model, const Costs& windows,
                    int ranks) {
  const NonlinearSettings& nonlinear = settings.nonlinear;
  if (settings.grid.steps() == 0) return {Strategy::Sequential, "the span is zero"};
  if (nonlinear.strategy == Strategy::NewtonSchur && settings.errorControl)
    return {Strategy::NonlinearSchur, "under error control only the cuts are iterated on"};
  if (nonlinear.strategy != Strategy::Automatic) return {nonlinear.strategy, {}};
  if (settings.hierarchy.levels.value_or(64) <= nonlinear.schurLevel) {
    return {Strategy::Sequential, "the hierarchy has no level of cuts to iterate on"};
  }
  if (!settings.reasonToIterate.empty())
    return {Strategy::NonlinearSchur, settings.reasonToIterate};
  if (settings.errorControl)
    return {Strategy::Sequential, "too few steps are left to repay iterating", true};
  const double cost = relativeCost(settings, windows, ranks);
  const int width = model.traits().vectorWidth;
  const std::string place = windows.device().isHost()
                                ? text(" in ", width, width == 1 ? " lane on " : " lanes on ")
                                : " with a GPU on ";
  return {cost < mostRelativeCost ? Strategy::NonlinearSchur : Strategy::Sequential,
          text("for ", settings.grid.steps(), " steps of size ", windows.limits().perState, place,
               ranks, ranks == 1 ? " rank" : " ranks", ", Nonlinear Schur is expected to take ",
               std::ceil(cost * 100) / 100, " of the sequential time"),
          true};
}

Hierarchy chooseHierarchy(const HierarchySettings& settings, Index steps, const Costs& costs,
                          int ranks, int minimumLevels) {
  if (settings.ratios.size() > 1) return {steps, settings.ratios, ranks};
  const bool isGiven = !settings.ratios.empty();
  const Index first = isGiven ? settings.ratios.front() : automaticRatio(steps, costs, ranks);
  const std::optional<Index> upper = costs.limits().upperRatio;
  const int fitting = levelsFor(divideUp(steps, first),
                                isGiven ? first : upper.value_or(std::max<Index>(first, 1024)));
  const int levels = settings.levels.value_or(std::max(minimumLevels, fitting));
  const bool repeatsRatio = isGiven && !settings.balancesUpperLevels;

  std::vector<Index> ratios;
  Index elements = steps;
  for (int level = 0; level + 1 < levels; ++level) {
    ratios.push_back(level == 0 || repeatsRatio ? first : balancedRatio(elements, levels - level));
    elements = divideUp(elements, ratios.back());
  }
  return {steps, ratios, ranks};
}

Index subdomainsThatForget(double steps, double memory, Index lanes) {
  const double most = steps / std::max(memory, 16.0);
  if (most < static_cast<double>(lanes)) return static_cast<Index>(most);
  // Each subdomain repeats one memory of steps, so n of them add n / most to the work. That may be
  // 1/10, or 1/3 for up to 64 subdomains, which shorten the critical path to a few per cent.
  const double wanted = std::min(std::max(most / 10, std::min(most / 3, 64.0)), std::sqrt(steps));
  return lanes * std::max<Index>(std::llround(wanted / static_cast<double>(lanes)), 1);
}

Index largestWindow(const Settings& settings, Strategy strategy, const Costs& costs, int ranks,
                    bool streams) {
  const NonlinearSettings& nonlinear = settings.nonlinear;
  if (nonlinear.maximumWindowSteps) return *nonlinear.maximumWindowSteps;
  if (!nonlinear.adaptsWindows && strategy != Strategy::Sequential && !settings.errorControl) {
    return std::numeric_limits<Index>::max();
  }
  const Limits limits = costs.limits();

  // Points that are only passed on should stay near the cache.
  const double streamed =
      streams ? std::min(limits.memory, limits.passedOn) / 4 / limits.perState : HUGE_VAL;
  if (strategy == Strategy::Sequential)
    return static_cast<Index>(
        std::ceil(std::max(std::min(timelyWindow / costs.step(), streamed), 4.0)));

  double perStep = limits.perStep + (streams ? limits.perState : 0);
  if (strategy == Strategy::NewtonSchur) {
    perStep += limits.perPoint;
  } else if (!settings.hierarchy.ratios.empty()) {
    perStep += limits.perPoint / static_cast<double>(settings.hierarchy.ratios.front());
  }
  const double cached = strategy == Strategy::NewtonSchur ? limits.cachedPoints : streamed;
  return ranks * static_cast<Index>(std::ceil(std::max(
                     std::min({limits.memory / perStep, limits.timelySteps, cached}), 16.0)));
}

}  // namespace TimeSchur::Details
