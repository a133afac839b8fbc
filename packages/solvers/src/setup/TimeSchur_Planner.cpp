#include "TimeSchur_Planner.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "TimeSchur_AdaptiveStepper.hpp"
#include "TimeSchur_CostModel.hpp"
#include "TimeSchur_ExtrapolatedMaps.hpp"
#include "TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

/// About sqrt(steps) / 2 subdomains balance the work within them against the work on the cuts.
/// The count fills the lanes of every thread on every rank.
Index automaticRatio(Index steps, const ModelInfo& model, int ranks) {
  const Index lanes = Index{model.lanes} * concurrency() * ranks;
  const auto balanced = static_cast<Index>(std::sqrt(static_cast<double>(steps)) / 2);
  const Index subdomains = lanes * divideUp(std::max<Index>(balanced, 1), lanes);
  const Index ratio = divideUp(steps, subdomains);
  // Lanes a large power of two apart would compete for one set of the cache.
  return ratio % 128 == 0 && !model.isField ? ratio + 1 : ratio;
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

/// The expected time of "Nonlinear Schur" on a given grid over that of sequential stepping.
double relativeCost(const Settings& settings, const ModelInfo& model, int ranks) {
  const Scheme& scheme = settings.stepper.scheme;
  const Index steps =
      std::min(settings.grid.steps(),
               largestWindow(settings, Strategy::NonlinearSchur, model, ranks, false));
  const Hierarchy hierarchy = chooseHierarchy(settings.hierarchy, steps, model, ranks, 2);
  const auto cost = [&](Index stride, Tangent tangent) {
    Sweep sweep;
    sweep.segments = std::max<Index>(2, divideUp(hierarchy.elements(1), ranks));
    sweep.endStep = sweep.stride = stride;
    sweep.tangent = tangent;
    return sweepCost(model, scheme, sweep);
  };
  const Index span = hierarchy.span(1);
  const bool hasCoarseModel = settings.nonlinear.predictsGuess && settings.grid.isUniform() &&
                              ExtrapolatedMaps::paysOff(scheme, hierarchy);
  const double sweeps = model.isLinear ? cost(span, Tangent::Newton) + cost(span, Tangent::None)
                        : hasCoarseModel
                            ? 3 * cost(50, Tangent::Newton) + 1.5 * cost(span, Tangent::None)
                            : 3 * cost(span, Tangent::Newton) + cost(span, Tangent::None);
  const double width = scheme.history * model.size;
  const double cuts =
      static_cast<double>(hierarchy.elements(1)) / ranks * (100 + width * width * width);
  const double predictor = model.isLinear ? 0 : 1500 * stepCost(model, Scheme::bdf(1));
  return (sweeps + cuts + predictor + 1e5) / (static_cast<double>(steps) * stepCost(model, scheme));
}

Plan planForErrorControl(const Settings& settings, const ModelInfo& model, int ranks) {
  // A predicted pair costs about 30 implicit solves, and each final step about 8 in lanes.
  const Scheme& scheme = settings.stepper.scheme;
  const double steps = 2 * refinementOfPrediction(settings);
  const double parallel = 30 * stepCost(model, Scheme::bdf(1)) + 2000 +
                          steps * (100 + 8 * laneStepCost(model, scheme, Tangent::Newton) / ranks);
  const double sequential = steps * (300 + 4 * stepCost(model, scheme));
  if (parallel < 0.5 * sequential) {
    return {Strategy::NonlinearSchur,
            "the tolerances need many steps for each step of the predictor"};
  }
  return {Strategy::Sequential,
          "the tolerances need too few steps, for each step of the predictor, to repay iterating"};
}

Plan planForField(const Settings& settings, const ModelInfo& model, int ranks) {
  if (settings.linear.type != LinearSettings::Type::Automatic)
    return {Strategy::NonlinearSchur, "the parameters name a solver in time"};
  // A reduced model needs three sweeps, but does not suit every problem.
  const int sweeps =
      model.isLinear && settings.linear.reducesModel && settings.grid.isUniform() ? 8 : 16;
  if (ranks >= sweeps && !settings.errorControl && settings.grid.steps() >= 1024) {
    return {Strategy::NonlinearSchur,
            text(ranks, " ranks in time repay sweeping the steps up to ", sweeps, " times")};
  }
  return {Strategy::Sequential,
          text("iterating sweeps the steps up to ", sweeps,
               " times, which takes as many ranks in time, and a long given grid, to repay")};
}

Index largestFieldWindow(const Settings& settings, Strategy strategy, const ModelInfo& model,
                         int ranks, bool streams) {
  constexpr double doublesPerRank = 1 << 26;
  const Scheme& scheme = settings.stepper.scheme;
  const auto n = static_cast<double>(model.largestPart);
  if (strategy == Strategy::Sequential)
    return static_cast<Index>(std::clamp(doublesPerRank / 64 / n, 4.0, 4096.0));
  const double vectors = (streams ? 1 : 0) + (model.isLinear ? 0 : 4 * scheme.stages) +
                         (strategy == Strategy::NewtonSchur ? 8 * scheme.history : 0);
  const auto steps = static_cast<Index>(std::max(doublesPerRank / (64 + vectors * n), 16.0));
  return settings.errorControl ? std::clamp<Index>(steps / 4, 16, 65536) : ranks * steps;
}

}  // namespace

double refinementOfPrediction(const Settings& settings) {
  const double tolerance = std::max(settings.errorControl->relative, 1e-12);
  const double ratio = std::pow(predictorTolerance, 0.25) /
                       std::pow(tolerance, 1.0 / (settings.stepper.scheme.order + 1));
  return std::min(0.3 * ratio, 4096.0);
}

Plan chooseStrategy(const Settings& settings, const ModelInfo& model, int ranks) {
  const NonlinearSettings& nonlinear = settings.nonlinear;
  if (nonlinear.strategy != Strategy::Automatic) return {nonlinear.strategy, {}};
  if (settings.hierarchy.levels.value_or(64) <= nonlinear.schurLevel) {
    return {Strategy::Sequential, "the hierarchy has no level of cuts to iterate on"};
  }
  if (nonlinear.linearization != Linearization::Newton || nonlinear.schurLevel > 1) {
    return {Strategy::NonlinearSchur, "the parameters ask for an outer iteration"};
  }
  if (model.isField) return planForField(settings, model, ranks);
  if (settings.errorControl) return planForErrorControl(settings, model, ranks);
  // The margin covers problems that need more sweeps than expected.
  const double cost = relativeCost(settings, model, ranks);
  const std::string expected =
      text("for ", settings.grid.steps(), " steps of size ", model.size, " in ", model.vectorWidth,
           " lanes on ", ranks, ranks == 1 ? " rank" : " ranks",
           ", Nonlinear Schur is expected to take ", std::ceil(cost * 100) / 100,
           " of the sequential time");
  return {cost < 0.7 ? Strategy::NonlinearSchur : Strategy::Sequential, expected};
}

Hierarchy chooseHierarchy(const HierarchySettings& settings, Index steps, const ModelInfo& model,
                          int ranks, int minimumLevels) {
  if (settings.ratios.size() > 1) return {steps, settings.ratios, ranks};
  const bool isGiven = !settings.ratios.empty();
  const Index first = isGiven ? settings.ratios.front() : automaticRatio(steps, model, ranks);
  const int fitting = levelsFor(steps, isGiven ? first : std::max<Index>(first, 1024));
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

Index largestWindow(const Settings& settings, Strategy strategy, const ModelInfo& model, int ranks,
                    bool streams) {
  const NonlinearSettings& nonlinear = settings.nonlinear;
  const Scheme& scheme = settings.stepper.scheme;
  if (nonlinear.maximumWindowSteps) return *nonlinear.maximumWindowSteps;
  if (!nonlinear.adaptsWindows && strategy != Strategy::Sequential && !settings.errorControl) {
    return std::numeric_limits<Index>::max();
  }
  if (model.isField) return largestFieldWindow(settings, strategy, model, ranks, streams);
  const double width = scheme.history * model.size;
  const double perPoint = 2 * width * width + 8 * width;  // two Jacobians and NOX's vectors
  constexpr double doublesPerRank = 1 << 24;
  if (settings.errorControl)
    return static_cast<Index>(std::clamp(doublesPerRank / 4 / perPoint, 16.0, 65536.0));
  // Points that are only passed on or iterated on should stay near the cache.
  const double cachedSteps = strategy == Strategy::NewtonSchur ? 1e5
                             : streams                         ? doublesPerRank / 4 / model.size
                                                               : HUGE_VAL;
  double perStep = streams ? model.size : 0.25;
  if (strategy == Strategy::NewtonSchur) {
    perStep += perPoint;
  } else if (strategy == Strategy::NonlinearSchur && !settings.hierarchy.ratios.empty()) {
    perStep += perPoint / static_cast<double>(settings.hierarchy.ratios.front());
  }
  // A window should also end within seconds, for the sake of progress reports and interrupts.
  const bool isSequential = strategy == Strategy::Sequential;
  const double timely =
      5e8 / (isSequential ? stepCost(model, scheme) : laneStepCost(model, scheme, Tangent::None));
  return (isSequential ? 1 : ranks) *
         static_cast<Index>(std::ceil(std::min({doublesPerRank / perStep, timely, cachedSteps})));
}

}  // namespace TimeSchur::Details
