#include "field/TimeSchur_FieldModel.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "accuracy/TimeSchur_Predictor.hpp"
#include "field/TimeSchur_FieldForgetting.hpp"
#include "field/TimeSchur_FieldMaps.hpp"
#include "field/TimeSchur_FieldProbes.hpp"
#include "model/TimeSchur_UnfitModel.hpp"
#include "spatial/TimeSchur_SingularMass.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {

// Step doubling goes back and forth between two or three sizes.
constexpr Index mostHeld = 8;

FieldModel::FieldModel(const Teuchos::Comm<int>& all, const Teuchos::Comm<int>& space,
                       std::unique_ptr<SpatialModel> spatial, const FieldShape& shape,
                       Settings settings)
    : traits_{shape.size, settings.stepper.scheme.history, settings.stepper.name,
              spatial->traits().isConstant},
      settings_(std::move(settings)),
      shape_(shape),
      spatial_(std::move(spatial)),
      assembles_(choosesAssembly()),
      costs_(figuresFor(std::nullopt)),
      inSpace_(space.duplicate(), Teuchos::ParameterList().set("Maximum Iterations", 400)),
      inTime_(all, settings_.linear, traits_.isLinear, assembles_),
      stepper_(*spatial_, inSpace_,
               mostStored() > 0 ? std::clamp<Index>(mostStored(), 2, mostHeld) : 0) {}

// Assembly takes a column for each unknown, and a factorization for each step unless the model is
// constant.
bool FieldModel::choosesAssembly() const {
  constexpr Index mostUnknowns = 32;
  const Index width = traits_.history * shape_.unknowns;
  const FieldCosts costs({shape_.largestPart, traits_.history});
  return (width <= mostUnknowns || settings_.linear.type == LinearSettings::Type::Direct) &&
         assemblesSchurComplement(settings_, costs, width, spatial_->comm().size());
}

// The sweeps are from the counts in docs/performance.md. The other figures are estimates with no
// measurement on record.
FieldCosts::Figures FieldModel::figuresFor(const std::optional<SpatialCosts>& space) const {
  const int stages = scheme().stages;
  const double solves =
      std::max(stages - (scheme().hasExplicitStage() && !scheme().isExplicit() ? 1 : 0), 1);
  FieldCosts::Figures figures{shape_.largestPart, traits_.history, solves, 0, 9, space};
  if (traits_.isLinear) {
    // One sweep finds the loads on the cuts, and one confirms their solution.
    if (settings_.linear.reducesModel && settings_.grid.isUniform()) figures.sweeps = 2;
    figures.solvesPerWindow = 150;
    figures.factorizationsPerWindow = 1;
  } else {
    figures.solvesPerStep *= 1.5;
    figures.solvesPerWindow = 800;  // of the prediction
    figures.factorizationsPerWindow = 20;
    figures.sequentialShare = coarseShare;
    if (!assembles_ && takesCoarseJacobian(settings_)) {
      // Five sweeps count as seven, since a step in lanes takes more solves than one alone.
      figures.sweeps = 7;
    } else {
      figures.vectorsPerStep = 4 * stages;
      // Exact tangents take no lanes.
      if (space)
        figures.sweeps *=
            (space->solve + space->evaluation) / (space->laneSolve + space->laneEvaluation);
    }
  }
  // Explicit steps solve nothing, though their window does.
  if (space && scheme().isExplicit() && spatial_->traits().isExplicit) {
    figures.factorizationsPerWindow +=
        1 + figures.solvesPerWindow * space->solve / space->factorization;
    figures.space->solve = figures.space->laneSolve = figures.space->ownLaneSolve = 0;
  }
  return figures;
}

FieldPoint FieldModel::firstPoint(double t, const std::vector<double>& state) const {
  return {t, state.data(), nullptr, settings_.grid.steps() > 0 ? settings_.grid.stepSize(0) : 1};
}

void FieldModel::inspect(double t, const std::vector<double>& state) const {
  spatial_->comm().refuseTogether(
      [&] { survives([&] { spatial_->inspect(firstPoint(t, state)); }); });
}

void FieldModel::beginSolve(double t, const std::vector<double>& state) const {
  inspect(t, state);
  std::optional<SpatialCosts> space;
  messageOf([&] { space = spatial_->beginSolve(firstPoint(t, state)); });
  const Communicator& comm = spatial_->comm();
  if (!comm.all(static_cast<bool>(space))) space.reset();
  if (space) {
    for (double* cost : {&space->product, &space->evaluation, &space->solve, &space->factorization,
                         &space->laneEvaluation, &space->laneSolve, &space->ownLaneSolve})
      *cost = comm.max(*cost);
  }
  costs_ = FieldCosts(figuresFor(space));
  traits_.vectorWidth = space ? FieldPack::vectorWidth : 1;
  stepper_.reset(costs_.space());
}

std::string FieldModel::checkInitialState(double t, const std::vector<double>& state) const {
  if (scheme().solvesConstraints() || !hasSingularMass(*spatial_, t, state.data())) return {};
  return unfitForConstraints(settings_.stepper);
}

// A very short step of a stiffly accurate method moves only what the algebraic equations demand.
void FieldModel::makeConsistent(double t, std::vector<double>& state) const {
  if (!hasSingularMass(*spatial_, t, state.data())) return;
  const double to = t + 1e-12 * (settings_.finalTime() - t) + StepController::shortestStep(t);
  std::vector<double> moved = state;
  interpolateByScheme(predictorScheme(), {t, to, false}, to, moved,
                      [&](const Scheme& used, const Sweep& sweep) { run(used, sweep); });
  if (spatial_->comm().allInSpace(allFinite(moved.data(), shape_.size))) state = moved;
}

// Another solver takes the lanes as the columns of a multivector, so none may be padding.
int FieldModel::fewestLanes(const Sweep& sweep) const {
  constexpr int never = fieldLanes + 1;
  if ((sweep.spans == nullptr && !sweep.grid.isUniform()) ||
      (mostStored() == 0 && !traits_.isLinear))
    return never;
  return costs_.lanes() > 1 ? costs_.fewestLanes() : traits_.isLinear ? fieldLanes : never;
}

SweepWork FieldModel::run(const Scheme& scheme, const Sweep& sweep) const {
  return sweepField(*spatial_, stepper_, scheme, sweep,
                    {std::max(sweep.stageOptions.tolerance, settings_.nonlinear.localTolerance),
                     fewestLanes(sweep), record_});
}

SweepWork FieldModel::advance(Method method, const Sweep& sweep) const {
  return run(scheme(method), sweep);
}

void FieldModel::interpolate(const StepSpan& step, double t, std::vector<double>& state) const {
  interpolateByScheme(scheme(), step, t, state,
                      [&](const Scheme& used, const Sweep& sweep) { run(used, sweep); });
}

std::unique_ptr<ElementMaps> FieldModel::maps(Integrator& integrator, const Window& window,
                                              int level, PointValues trajectory) const {
  const bool isCoarse = !traits_.isLinear && !assembles_ && takesCoarseJacobian(settings_) &&
                        level == 1 && window.steps.hierarchy().levels() == 2;
  return std::make_unique<FieldMaps>(*this, integrator, window, level, std::move(trajectory),
                                     isCoarse);
}

void FieldModel::predict(Integrator& integrator, const TimeGrid& grid, double endTime, Index budget,
                         Path& path) const {
  predictByLargeSteps(integrator, grid, endTime, budget, path);
}

std::optional<Forgetting> FieldModel::forgetting(Integrator& integrator, Method method,
                                                 const Path& path) const {
  if (integrator.jumpsWithState()) return std::nullopt;
  return forgettingOfOneChange(integrator, method, path);
}

// FieldNewton goes to a ten-thousandth of this, against the largest unknown. That leaves a
// hundredth of the tolerance at the norm's floor, which a prediction need not resolve.
double FieldModel::stageTolerance(Method method, double tolerance, bool /*isKept*/) const {
  return 100 * tolerance * (method == Method::Predictor ? 1 : norm().floor());
}

// Each size costs factorizations, so the sizes are the longest one halved any number of times. The
// controller's margin allows a slightly longer step than it asks for.
double FieldModel::stepNear(Method method, double stepSize) const {
  if (scheme(method).isExplicit()) return stepSize;
  const double longest = settings_.errorControl ? 2 * settings_.longestStep
                                                : settings_.finalTime() - settings_.grid.time(0);
  return std::ldexp(longest, std::ilogb(1.15 * stepSize / longest));
}

std::vector<double> FieldModel::hiddenJump(Method method, double from, double to,
                                           const double* states, Work& work) const {
  std::vector<double> errors;
  work += spatial_->measure(
      0, [&] { errors = hiddenJumpInField(*spatial_, scheme(method), from, to, states); });
  return errors;
}

std::vector<double> FieldModel::effectOfTerms(double t, double length,
                                              const std::vector<double>& sizes, const double* state,
                                              Work& work) const {
  std::vector<double> effect;
  work += spatial_->measure(0, [&] {
    effect = effectOfTermsInField(*spatial_, {t, state, nullptr, length}, sizes);
  });
  return effect;
}

std::vector<double> FieldModel::roundOff(double t, double length, const double* state,
                                         Work& work) const {
  std::vector<double> effect;
  work += spatial_->measure(0, [&] {
    effect =
        roundOffInField(*spatial_, scheme(), {t, state, nullptr, length},
                        settings_.finalTime() - settings_.grid.time(0), roundOffBounds(t, state));
  });
  return effect;
}

}  // namespace TimeSchur::Details
