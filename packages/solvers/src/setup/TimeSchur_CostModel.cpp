#include "TimeSchur_CostModel.hpp"

#include <algorithm>

#include "TimeSchur_Hierarchy.hpp"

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

}  // namespace

double stepCost(const ModelInfo& model, const Scheme& scheme) {
  const double n = systemSize(model, scheme);
  const double overhead = model.isUnrolled && !isCoupled(scheme) ? 1 : 2;
  return overhead * systems(scheme) * (scheme.isExplicit() ? 4 + n : 6 + 3 * n + n * n);
}

double laneStepCost(const ModelInfo& model, const Scheme& scheme, Tangent tangent) {
  return (stepCost(model, scheme) + (tangent != Tangent::None ? tangentCost(model, scheme) : 0)) /
         laneGain(model, scheme);
}

double sweepCost(const ModelInfo& model, const Scheme& scheme, const Sweep& sweep) {
  constexpr double launch = 300;
  const auto steps = static_cast<double>(sweep.end(0) - sweep.begin(0));
  // The first step of a segment has no guess, and takes about three times the iterations.
  if (sweep.segments == 1) return launch + (steps + 2) * stepCost(model, scheme);
  const Index rounds = divideUp(sweep.segments, Index{model.lanes} * concurrency());
  return launch + static_cast<double>(rounds * model.lanes) * (steps + 4) *
                      laneStepCost(model, scheme, sweep.tangent);
}

}  // namespace TimeSchur::Details
