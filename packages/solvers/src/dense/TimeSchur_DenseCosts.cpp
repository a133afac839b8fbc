#include "dense/TimeSchur_DenseCosts.hpp"

#include <algorithm>

#include "dense/TimeSchur_ExtrapolatedMaps.hpp"
#include "model/TimeSchur_SchemeStepping.hpp"
#include "steppers/TimeSchur_Tableaus.hpp"

namespace TimeSchur::Details {
namespace {

bool isCoupled(const Scheme& scheme) { return scheme.family == Scheme::Family::Coupled; }

/// Unknowns of one implicit system.
double systemSize(const ModelInfo& model, const Scheme& scheme) {
  return model.size * (isCoupled(scheme) ? scheme.stages : 1.0);
}

double systems(const Scheme& scheme) { return isCoupled(scheme) ? 1 : scheme.stages; }

/// Large matrices are taken to be mostly zeros, which favours sequential stepping.
double tangentCost(const ModelInfo& model, const Scheme& scheme) {
  const double n = systemSize(model, scheme);
  const double width = scheme.history * model.size;
  return systems(scheme) * width * 0.5 * (n * n + width);
}

/// How many times faster a step is in lanes. Small kernels also hide their latency there; large
/// ones outgrow the cache.
double laneGain(const ModelInfo& model, const Scheme& scheme) {
  if (model.vectorWidth == 1) return 1;
  const double n = systemSize(model, scheme);
  return model.vectorWidth * (model.isUnrolled && !isCoupled(scheme) ? 1.2
                              : n <= 8                               ? 1.0
                              : n <= 16                              ? 0.6
                              : n <= 40                              ? 0.35
                                                                     : 0.1);
}

double stepCost(const ModelInfo& model, const Scheme& scheme) {
  const double n = systemSize(model, scheme);
  const double overhead = model.isUnrolled && !isCoupled(scheme) ? 1 : 2;
  return overhead * systems(scheme) * (scheme.isExplicit() ? 4 + n : 6 + 3 * n + n * n);
}

/// One step among many independent ones, for each thread.
double laneStepCost(const ModelInfo& model, const Scheme& scheme, Tangent tangent) {
  return (stepCost(model, scheme) + (tangent != Tangent::None ? tangentCost(model, scheme) : 0)) /
         laneGain(model, scheme);
}

}  // namespace

double DenseCosts::step() const { return stepCost(model_, settings_.stepper.scheme); }

double DenseCosts::sweep(Method method, const Sweep& sweep) const {
  constexpr double launch = 300;
  const Scheme& scheme = schemeOf(method, settings_);
  const auto steps = static_cast<double>(sweep.end(0) - sweep.begin(0));
  // The first step of a segment has no guess, and takes about three times the iterations.
  if (sweep.segments == 1) return launch + (steps + 2) * stepCost(model_, scheme);
  const Index rounds = divideUp(sweep.segments, lanes());
  return launch + static_cast<double>(rounds * model_.lanes) * (steps + 4) *
                      laneStepCost(model_, scheme, sweep.tangent);
}

double DenseCosts::window(const Hierarchy& hierarchy) const {
  const Scheme& scheme = settings_.stepper.scheme;
  const auto cost = [&](Index stride, Tangent tangent) {
    Sweep own;
    own.segments = std::max<Index>(2, divideUp(hierarchy.elements(1), hierarchy.ranks()));
    own.endStep = own.stride = stride;
    own.tangent = tangent;
    return sweep(Method::Stepper, own);
  };
  const Index span = hierarchy.span(1);
  const bool hasCoarseModel = settings_.nonlinear.predictsGuess && settings_.grid.isUniform() &&
                              ExtrapolatedMaps::paysOff(scheme, hierarchy);
  const double sweeps = model_.isLinear ? cost(span, Tangent::Newton) + cost(span, Tangent::None)
                        : hasCoarseModel
                            ? 3 * cost(50, Tangent::Newton) + 1.5 * cost(span, Tangent::None)
                            : 3 * cost(span, Tangent::Newton) + cost(span, Tangent::None);
  const double width = scheme.history * model_.size;
  const double cuts = static_cast<double>(hierarchy.elements(1)) / hierarchy.ranks() *
                      (100 + width * width * width);
  const double predictor = model_.isLinear ? 0 : 1500 * stepCost(model_, Scheme::bdf(1));
  return sweeps + cuts + predictor + 1e5;
}

Limits DenseCosts::limits() const {
  const Scheme& scheme = settings_.stepper.scheme;
  const double width = scheme.history * model_.size;
  Limits limits;
  limits.memory = 1 << 24;
  limits.perState = model_.size;
  limits.perStep = 0.25;
  limits.perPoint = 2 * width * width + 8 * width;  // two Jacobians and NOX's vectors
  limits.cachedPoints = 1e5;
  limits.timelySteps = timelyWindow / laneStepCost(model_, scheme, Tangent::None);
  return limits;
}

}  // namespace TimeSchur::Details
