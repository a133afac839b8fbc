#include "dense/TimeSchur_DenseCosts.hpp"

#include <algorithm>
#include <cmath>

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

// From an H100 beside one core of its host. A thread alone takes 10 to 15 times as long as the
// core. With all 270,336 threads at work, a backward Euler step with its tangent takes 0.0069 ns,
// which makes 85 threads worth one core.
constexpr double threadSlowness = 12;
constexpr double threadsPerCore = 85;
// A GPU's launch and the copies that go with it. It is an estimate, not measured.
constexpr double gpuLaunch = 2e4;

/// Two Jacobians and NOX's vectors.
double doublesPerPoint(double width) { return 2 * width * width + 8 * width; }

}  // namespace

/// The subdomains that half of a window's memory on the GPU holds.
double DenseCosts::fittingLanes() const {
  const double width = settings_.stepper.scheme.history * model_.size;
  return capacity_.bytes / 2 /
         (sizeof(Course) + 32 * sizeof(Leg) + 8 * (48 * model_.size + doublesPerPoint(width)));
}

// A GPU's registers hold about a quarter of the threads that it could.
Index DenseCosts::lanes() const {
  if (gpu_ == nullptr) return model_.lanes * host().concurrency();
  return std::clamp<Index>(static_cast<Index>(fittingLanes()), 1, capacity_.threads / 4);
}

/// One step among many independent ones: for each thread of the host, or for the whole GPU.
double DenseCosts::laneStep(const Scheme& scheme, Tangent tangent) const {
  return (stepCost(model_, scheme) + (tangent != Tangent::None ? tangentCost(model_, scheme) : 0)) /
         (gpu_ != nullptr ? static_cast<double>(capacity_.threads) / threadsPerCore
                          : laneGain(model_, scheme));
}

double DenseCosts::step() const { return stepCost(model_, settings_.stepper.scheme); }

double DenseCosts::sweep(Method method, const Sweep& sweep) const {
  constexpr double launch = 300;
  const Scheme& scheme = schemeOf(method, settings_);
  const auto steps = static_cast<double>(sweep.end(0) - sweep.begin(0));
  // The first step of a segment has no guess, and takes about three times the iterations.
  if (gpu_ != nullptr) {
    const double filling = static_cast<double>(capacity_.threads) * threadSlowness / threadsPerCore;
    return gpuLaunch + std::max(static_cast<double>(sweep.segments), filling) * (steps + 2) *
                           laneStep(scheme, sweep.tangent);
  }
  if (sweep.segments == 1) return launch + (steps + 2) * stepCost(model_, scheme);
  const Index rounds = divideUp(sweep.segments, lanes());
  return launch +
         static_cast<double>(rounds * model_.lanes) * (steps + 4) * laneStep(scheme, sweep.tangent);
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
  // On a GPU the cuts take about 25 launches in each of four iterations.
  const double cuts = gpu_ != nullptr ? 100 * gpuLaunch
                                      : static_cast<double>(hierarchy.elements(1)) /
                                            hierarchy.ranks() * (100 + width * width * width);
  const double predictor = model_.isLinear ? 0 : 1500 * stepCost(model_, Scheme::bdf(1));
  return sweeps + cuts + predictor + windowOverhead;
}

Limits DenseCosts::limits() const {
  const Scheme& scheme = settings_.stepper.scheme;
  Limits limits;
  limits.memory = 1 << 24;
  limits.perState = model_.size;
  limits.perStep = 0.25;
  limits.perPoint = doublesPerPoint(scheme.history * model_.size);
  limits.cachedPoints = 1e5;
  limits.timelySteps = timelyWindow / laneStep(scheme, Tangent::None);
  if (gpu_ == nullptr) return limits;
  limits.passedOn = limits.memory;
  limits.memory = capacity_.bytes / 2 / sizeof(double);
  limits.perStep = settings_.grid.isUniform() ? 0 : 1;
  limits.cachedPoints = HUGE_VAL;
  // A window is cut into lanes() subdomains, or up to 4 sqrt(steps).
  limits.timelySteps = std::min(limits.timelySteps, std::pow(fittingLanes() / 4, 2));
  // One thread takes an element's points in turn, so elements are short.
  limits.upperRatio = 16;
  return limits;
}

}  // namespace TimeSchur::Details
