#include "TimeSchur_Planner.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

/// About sqrt(steps) / 2 subdomains balance the work within them against the work on the cuts.
/// The count fills the lanes of every thread on every rank.
Index automaticRatio(Index steps, const ModelInfo& model, int ranks) {
  const Index lanes = Index{model.lanes} * concurrency() * ranks;
  const auto balanced = static_cast<Index>(std::sqrt(static_cast<double>(steps)) / 2);
  const Index subdomains = lanes * divideUp(std::max<Index>(balanced, 1), lanes);
  return divideUp(steps, subdomains);
}

/// The ratio that leaves each of the `levelsLeft` levels, this one included, equal work.
Index balancedRatio(Index elements, int levelsLeft) {
  const double next = std::pow(static_cast<double>(elements), 1 - 1.0 / levelsLeft);
  return divideUp(elements, static_cast<Index>(std::ceil(next * (1 - 1e-14))));
}

/// Levels are added until the coarsest has no more than `ratio` elements.
int levelsFor(Index steps, Index ratio) {
  int levels = 2;
  for (Index n = divideUp(steps, ratio); n > ratio && ratio > 1; n = divideUp(n, ratio)) ++levels;
  return levels;
}

}  // namespace

Plan chooseStrategy(const Settings& settings, const ModelInfo& model, int ranks) {
  if (settings.nonlinear.strategy != Strategy::Automatic) return {settings.nonlinear.strategy, {}};
  if (settings.hierarchy.levels.value_or(64) <= settings.nonlinear.schurLevel) {
    return {Strategy::Sequential, "the hierarchy has no level of cuts to iterate on"};
  }
  const Index steps = settings.grid.steps();
  if (steps < 20000 || model.vectorWidth * ranks < 2) {
    return {Strategy::Sequential, text(steps, " steps are too few to repay the set-up")};
  }
  return {Strategy::NonlinearSchur, text(steps, " steps fill the vector lanes")};
}

Hierarchy chooseHierarchy(const HierarchySettings& settings, Index steps, const ModelInfo& model,
                          int ranks, int minimumLevels) {
  if (settings.ratios.size() > 1) return {steps, settings.ratios, ranks};
  const bool isGiven = !settings.ratios.empty();
  const Index first = isGiven ? settings.ratios.front() : automaticRatio(steps, model, ranks);
  const int fitting = levelsFor(steps, isGiven ? first : std::max<Index>(first, 1024));
  const int levels = settings.levels.value_or(std::max(minimumLevels, fitting));

  std::vector<Index> ratios;
  Index elements = steps;
  for (int level = 0; level + 1 < levels; ++level) {
    ratios.push_back(level == 0 || isGiven ? first : balancedRatio(elements, levels - level));
    elements = divideUp(elements, ratios.back());
  }
  return {steps, ratios, ranks};
}

Index largestWindow(const Settings& settings, Strategy strategy, const ModelInfo& model, int ranks,
                    bool streams) {
  const NonlinearSettings& nonlinear = settings.nonlinear;
  if (nonlinear.maximumWindowSteps) return *nonlinear.maximumWindowSteps;
  if (!nonlinear.adaptsWindows && strategy != Strategy::Sequential) {
    return std::numeric_limits<Index>::max();
  }
  constexpr double doublesPerRank = 1 << 24;
  const double width = settings.scheme.history * model.size;
  const double perPoint = 2 * width * width + 8 * width;  // two Jacobians and NOX's vectors
  double perStep = streams ? model.size : 0.25;
  if (strategy == Strategy::NewtonSchur) {
    perStep += perPoint;
  } else if (strategy == Strategy::NonlinearSchur && !settings.hierarchy.ratios.empty()) {
    perStep += perPoint / static_cast<double>(settings.hierarchy.ratios.front());
  }
  const int sharers = strategy == Strategy::Sequential ? 1 : ranks;
  return sharers * static_cast<Index>(std::ceil(doublesPerRank / perStep));
}

}  // namespace TimeSchur::Details
