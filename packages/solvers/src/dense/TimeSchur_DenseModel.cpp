#include "dense/TimeSchur_DenseModel.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "accuracy/TimeSchur_JumpProbe.hpp"
#include "accuracy/TimeSchur_Predictor.hpp"
#include "dense/TimeSchur_Diagnosis.hpp"
#include "dense/TimeSchur_ExtrapolatedMaps.hpp"
#include "dense/TimeSchur_Probes.hpp"
#include "dense/TimeSchur_TangentDecay.hpp"
#include "model/TimeSchur_Diagonalization.hpp"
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
              info_.vectorWidth,
              info_.names},
      costs_(info_, settings_) {
  info_.isLinear = solvesAtOnce;
  if (!settings_.errorControl) return;
  modes_ = diagonalize(settings_.stepper.scheme);
  conditions_ = kernels_->conditions();
}

const Costs& DenseModel::gpuCosts() const {
  if (gpuCosts_) return *gpuCosts_;
  const auto [rank, ranks] = comm_.rankOnNode();
  comm_.refuseTogether([&, node = NodeRank{rank, ranks}] {
    gpu_ = kernels_->openGpu(node);
    if (!gpu_) throw InvalidInput("this program has no GPU kernels for this model");
  });
  // All ranks plan alike, for the least of their GPUs.
  const GpuCapacity least{comm_.min(gpu_->concurrency()), -comm_.max(-gpu_->usableBytes())};
  return gpuCosts_.emplace(info_, settings_, gpu_.get(), least);
}

void DenseModel::run(const Scheme& scheme, Sweep sweep) const {
  StageOptions& options = sweep.stageOptions;
  options.tolerance = std::max(options.tolerance, settings_.nonlinear.localTolerance);
  options.mass = mass_.matrix();
  options.inverseMass = mass_.inverse();
  options.isLinear = info_.isLinear;
  options.freezesConditions = conditions_ && sweep.spans != nullptr;
  if (&scheme == &settings_.stepper.scheme && sweep.spans != nullptr) options.modes = modes_.data();
  kernels_->advance(scheme, sweep);
}

SweepWork DenseModel::advance(Method method, const Sweep& sweep) const {
  run(schemeOf(method, settings_), sweep);
  return sweep.device != nullptr ? SweepWork() : stepsOf(sweep);
}

void DenseModel::followJump(double t, double* state) const {
  if (!mass_.isSingular()) return;
  std::vector<double> start(state, state + info_.size);
  const double after = t + Switches::margin(t);
  if (mass_.inconsistency(*kernels_, after, start).empty()) return;
  mass_.makeConsistent(*kernels_, after, start);
  std::copy(start.begin(), start.end(), state);
}

void DenseModel::interpolate(const StepSpan& step, double t, std::vector<double>& state) const {
  if (step.isOneSided || conditions_) followJump(step.from, state.data());
  interpolateByScheme(settings_.stepper.scheme, step, t, state,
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
  predictByLargeSteps(integrator, grid, endTime, budget, path);
}

bool DenseModel::isAtRest(double t, const double* state) const {
  return Details::isAtRest(*kernels_, t, state);
}

std::optional<Forgetting> DenseModel::forgetting(Integrator& integrator, Method method,
                                                 const Path& path) const {
  return forgettingAlong(integrator, settings_, method, path);
}

std::string DenseModel::nameOf(Method method) const {
  return method == Method::NonStiff ? "Dormand-Prince 8"
         : method == Method::Short  ? "RK Explicit 3/8 Rule"
                                    : traits_.stepper;
}

double DenseModel::spectralRadius(double t, const double* state) const {
  return fastestRate(*kernels_, t, state);
}

// A single lane of Radau IIA uses step doubling, whose full Newton iteration has safeguards and may
// converge where the simplified one has failed.
bool DenseModel::hasEmbeddedEstimate(Method method, bool isAlone) const {
  const Scheme& scheme = schemeOf(method, settings_);
  return scheme.estimateOrder > 0 &&
         (scheme.isExplicit() || (!isAlone && info_.mass.empty() && modes_.size() > 0));
}

void DenseModel::advanceEmbedded(const Burst& burst) const {
  Burst own = burst;
  own.stageOptions.inverseMass = mass_.inverse();
  own.stageOptions.modes = modes_.data();
  kernels_->advanceAdaptively(schemeOf(burst.method, settings_), own);
}

// Lanes also hide the latency of a step. Step doubling judges each lane by itself, and gains
// little.
double DenseModel::laneGain(Method method) const {
  const double width = info_.vectorWidth;
  return static_cast<double>(host().concurrency()) *
         (width > 1 && hasEmbeddedEstimate(method, false) ? 1.25 * width : std::min(width, 1.5));
}

// One sweep takes the shorter steps to all nodes side by side.
std::optional<DenseOutput> DenseModel::denseOutput(Method method, const StepSpan& step,
                                                   const std::vector<double>& state) const {
  const auto [from, to, isOneSided] = step;
  const Scheme& scheme = schemeOf(method, settings_);
  if (!scheme.isExplicit() || scheme.estimateOrder == 0) return std::nullopt;
  const Index nodes = scheme.order, m = info_.size;
  const Array work = allocate("denseOutput", nodes * (2 + 2 * m));
  double* const starts = work.data() + 2 * nodes;
  for (int k = 0; k < nodes; ++k) {
    work(2 * k) = from;
    work(2 * k + 1) = std::min(from + DenseOutput::node(k + 1, scheme.order) * (to - from), to);
    std::copy(state.begin(), state.end(), starts + k * m);
  }
  Sweep sweep;
  sweep.segments = nodes;
  sweep.spans = work.data();
  sweep.isOneSided = isOneSided;
  sweep.starts = starts;
  sweep.ends = starts + nodes * m;
  run(scheme, sweep);
  return DenseOutput(from, to, info_.size, {sweep.ends - m, sweep.ends + nodes * m});
}

// sqrt(tolerance) / 10, since Newton's method leaves an error of about the square of its last
// update.
double DenseModel::stageTolerance(Method method, double tolerance, bool isKept) const {
  const double loose = 0.1 * std::sqrt(tolerance);
  return isKept && method != Method::Predictor ? std::min(loose, 1e-6) : loose;
}

double DenseModel::firstStep(double t, const double* state, double /*span*/) const {
  return 0.25 / spectralRadius(t, state);
}

std::vector<double> DenseModel::hiddenJump(Method method, double from, double to,
                                           const double* states, Work& /*work*/) const {
  return DenseJumpProbe(*kernels_, comm_, from, to, states).errors(schemeOf(method, settings_));
}

void DenseModel::filterError(double t, double length, const double* state, double* error) const {
  if (!mass_.isSingular()) return;
  const double reference = settings_.errorControl ? 2 * settings_.longestStep : length;
  filterHigherIndex(*kernels_, mass_, t, length, state, std::min(length / reference, 1.0), error);
}

std::vector<double> DenseModel::roundOff(double t, double length, const double* state,
                                         Work& /*work*/) const {
  return roundOffOfStep(*kernels_, t, length, state, settings_.finalTime() - settings_.grid.time(0),
                        comm_);
}

bool DenseModel::isUnstableAtZero(double t, const double* state, const std::vector<int>& unknowns,
                                  const std::vector<double>& negligible) const {
  return Details::isUnstableAtZero(*kernels_, mass_, t, state, unknowns, negligible);
}

std::string DenseModel::whatIsNotFinite(double t, double length, const double* state) const {
  std::vector<double> jacobian(Index{info_.size} * info_.size);
  return Details::whatIsNotFinite(*kernels_, t, length, state,
                                  [&](double time, const double* u, double* f) {
                                    kernels_->linearize(time, u, f, jacobian.data());
                                  });
}

}  // namespace TimeSchur::Details
