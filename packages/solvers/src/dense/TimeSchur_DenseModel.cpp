#include "dense/TimeSchur_DenseModel.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "accuracy/TimeSchur_AdaptiveStepper.hpp"
#include "accuracy/TimeSchur_JumpProbe.hpp"
#include "dense/TimeSchur_Diagonalization.hpp"
#include "dense/TimeSchur_ExtrapolatedMaps.hpp"
#include "dense/TimeSchur_Probes.hpp"
#include "model/TimeSchur_SchemeStepping.hpp"

namespace TimeSchur::Details {
namespace {

class DenseJumpProbe : public JumpProbe {
 public:
  DenseJumpProbe(const Propagator& kernels, const Communicator& comm, double from, double to,
                 const double* states)
      : JumpProbe(comm, kernels.info().size, from, to, states),
        kernels_(kernels),
        size_(kernels.info().size),
        jacobian_(size_ * size_) {}

 private:
  bool evaluate(double* f) override {
    return tryLinearize(kernels_, time(), state(), f, jacobian_.data());
  }

  double termsOf(Index row) const override {
    double terms = 0;
    for (Index j = 0; j < size_; ++j) {
      const double term = std::abs(jacobian_[row * size_ + j] * state()[j]);
      if (isFinite(term)) terms += term;
    }
    return terms;
  }

  void addEffect(double duration, double* jumps, std::vector<double>& errors) override {
    for (Index i = 0; i < size_; ++i) {
      const Effect effect = effectOf(kernels_.info(), i).value_or(Effect{i, 1});
      errors[effect.component] += effect.rate * std::abs(jumps[i]) * duration;
    }
  }

  const Propagator& kernels_;
  Index size_;
  std::vector<double> jacobian_;
};

/// A lane that fails without a Stop to say where counts in full.
SweepWork stepsOf(const Sweep& sweep) {
  SweepWork work(sweep.subdomains());
  for (Index first = 0; first < sweep.segments; first += sweep.segmentsPerSubdomain) {
    const Index last = std::min(first + sweep.segmentsPerSubdomain, sweep.segments) - 1;
    const bool failed = sweep.stops != nullptr && sweep.stops[last].cause != StepFailure::None;
    work[sweep.subdomainOf(first)].steps =
        (failed ? sweep.stops[last].step + 1 : sweep.end(last)) - sweep.begin(first);
  }
  return work;
}

}  // namespace

DenseModel::DenseModel(std::shared_ptr<const Propagator> kernels, Settings settings,
                       MassMatrix mass, Communicator comm, bool solvesAtOnce)
    : kernels_(std::move(kernels)),
      settings_(std::move(settings)),
      mass_(std::move(mass)),
      comm_(std::move(comm)),
      info_(kernels_->info()),
      traits_{info_.size,
              settings_.stepper.scheme.history,
              settings_.stepper.name,
              solvesAtOnce,
              info_.hasPicard,
              info_.vectorWidth},
      costs_(info_, settings_) {
  info_.isLinear = solvesAtOnce;
  if (settings_.errorControl) modes_ = diagonalize(settings_.stepper.scheme);
}

const Scheme& DenseModel::schemeOf(Method method) const {
  return method == Method::Predictor ? predictorScheme() : settings_.stepper.scheme;
}

void DenseModel::run(const Scheme& scheme, Sweep sweep) const {
  StageOptions& options = sweep.stageOptions;
  options.tolerance = std::max(options.tolerance, settings_.nonlinear.localTolerance);
  options.mass = mass_.matrix();
  options.inverseMass = mass_.inverse();
  options.isLinear = info_.isLinear;
  if (&scheme == &settings_.stepper.scheme && sweep.spans != nullptr) options.modes = modes_.data();
  kernels_->advance(scheme, sweep);
}

SweepWork DenseModel::advance(Method method, const Sweep& sweep) const {
  run(schemeOf(method), sweep);
  return stepsOf(sweep);
}

void DenseModel::interpolate(double from, double to, double t, std::vector<double>& state) const {
  interpolateByScheme(settings_.stepper.scheme, from, to, t, state,
                      [&](const Scheme& scheme, const Sweep& sweep) { run(scheme, sweep); });
}

std::unique_ptr<ElementMaps> DenseModel::maps(Integrator& integrator, const Window& window,
                                              int level, PointValues trajectory) const {
  return std::make_unique<SweptMaps>(integrator, window, level, std::move(trajectory));
}

std::unique_ptr<ElementMaps> DenseModel::coarseMaps(Integrator& integrator,
                                                    const Window& window) const {
  const Scheme& scheme = settings_.stepper.scheme;
  if (info_.isLinear || !window.grid.isUniform() ||
      !ExtrapolatedMaps::paysOff(scheme, window.steps.hierarchy()))
    return nullptr;
  return std::make_unique<ExtrapolatedMaps>(integrator, scheme, window);
}

void DenseModel::predict(Integrator& integrator, const TimeGrid& grid, double endTime, Index budget,
                         Path& path) const {
  predictByLargeSteps(integrator, settings_, grid, endTime, budget, path);
}

bool DenseModel::isAtRest(double t, const double* state) const {
  return Details::isAtRest(*kernels_, t, state);
}

// Newton's method leaves about the square of it.
double DenseModel::stageTolerance(double tolerance) const { return 0.1 * std::sqrt(tolerance); }

double DenseModel::firstStep(double t, const double* state, double /*span*/) const {
  return 0.25 * fastestTimeScale(*kernels_, t, state);
}

std::vector<double> DenseModel::hiddenJump(double from, double to, const double* states,
                                           Work& /*work*/) const {
  return DenseJumpProbe(*kernels_, comm_, from, to, states).errors(settings_.stepper.scheme);
}

}  // namespace TimeSchur::Details
