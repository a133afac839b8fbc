#include "thyra/TimeSchur_ThyraModel.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "TimeSchur_InvalidInput.hpp"
#include "accuracy/TimeSchur_JumpProbe.hpp"
#include "accuracy/TimeSchur_Noise.hpp"
#include "accuracy/TimeSchur_Predictor.hpp"
#include "model/TimeSchur_SchemeStepping.hpp"
#include "planning/TimeSchur_Planner.hpp"
#include "spatial/TimeSchur_ConstantLinear.hpp"
#include "spatial/TimeSchur_SingularMass.hpp"
#include "support/TimeSchur_Message.hpp"
#include "thyra/TimeSchur_ThyraMaps.hpp"

namespace TimeSchur::Details {
namespace {

/// Turns a `change` of the residual into what it does to the state in the time `duration`. That is
/// one Euler step, backward unless the scheme is explicit and so may have no matrix to factor.
/// False if it fails.
bool toEffect(SpatialModel& model, bool isExplicit, const FieldPoint& point, double duration,
              double* change) {
  const std::string error = messageOf([&] {
    model.inverse(point, isExplicit ? 1 : 1 / duration, isExplicit ? 0 : 1)
        .apply(change, change, 1, false);
  });
  for (int i = 0; i < model.size(); ++i)
    change[i] = std::abs(change[i]) * (isExplicit ? duration : 1);
  return error.empty();
}

class FieldJumpProbe : public JumpProbe {
 public:
  FieldJumpProbe(SpatialModel& model, bool isExplicit, double from, double to, const double* states)
      : JumpProbe(model.comm(), model.size(), from, to, states),
        model_(model),
        isExplicit_(isExplicit) {}

 private:
  FieldPoint point() const { return {time(), state(), slope(), stepSize()}; }

  bool evaluate(double* f) override {
    return messageOf([&] { model_.residual(point(), f); }).empty();
  }

  // Round-off does look like a jump here, but has the effect of round-off.
  double termsOf(Index /*row*/) const override { return 0; }

  void addEffect(double duration, double* jumps, std::vector<double>& errors) override {
    const bool isKnown = toEffect(model_, isExplicit_, point(), duration, jumps);
    for (int i = 0; i < model_.size(); ++i) errors[i] += isKnown ? jumps[i] : HUGE_VAL;
  }

  SpatialModel& model_;
  bool isExplicit_;
};

// A reduced model needs three sweeps, but does not suit every problem; coarse steps need about ten.
FieldCosts::Figures figuresOf(const Settings& settings, const FieldShape& shape, bool isLinear) {
  const Scheme& scheme = settings.stepper.scheme;
  const bool reduces = isLinear && settings.linear.reducesModel && settings.grid.isUniform();
  return {shape.largestPart, scheme.history, scheme.stages * (isLinear ? 1.0 : 2.0),
          isLinear ? 0.0 : 4.0 * scheme.stages, reduces ? 4.5 : 9.0};
}

}  // namespace

ThyraModel::ThyraModel(const SpaceTimeComm& comms, const Communicator& comm,
                       const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
                       const FieldShape& shape, Settings settings)
    : settings_(std::move(settings)),
      shape_(shape),
      traits_{shape.size, scheme().history, settings_.stepper.name,
              settings_.linear.isConstantLinear ||
                  dynamic_cast<const ConstantLinear*>(model.get()) != nullptr},
      costs_(figuresOf(settings_, shape, traits_.isLinear)),
      mostStored_(settings_.linear.storedJacobians.value_or(
          std::clamp<Index>(1000000 / shape.largestPart, 4, 1024))),
      inSpace_(comms.space()->duplicate(), Teuchos::ParameterList().set("Maximum Iterations", 400)),
      inTime_(*comms.all(), settings_.linear, traits_.isLinear,
              assemblesSchurComplement(settings_, costs_, traits_.history * shape.unknowns,
                                       comm.size())),
      spatial_(std::make_unique<SpatialModel>(model, comm, settings_.linear.stratimikos,
                                              traits_.isLinear, mostStored_, settings_.direction)) {
}

std::string ThyraModel::checkInitialState(double t, const std::vector<double>& state) const {
  if (scheme().solvesConstraints() || !hasSingularMass(*spatial_, t, state.data())) return {};
  return unfitForConstraints(settings_.stepper);
}

const Scheme& ThyraModel::schemeOf(Method method) const {
  return method == Method::Predictor ? predictorScheme() : scheme();
}

SweepWork ThyraModel::run(const Scheme& scheme, const Sweep& sweep) const {
  const Index size = shape_.size;
  const Index width = scheme.history * size;
  std::copy_n(sweep.starts, sweep.segments * width, sweep.ends);
  std::vector<Stop> stops;
  for (Index s = 0; s < sweep.segments; ++s) stops.push_back({sweep.begin(s), StepFailure::None});
  SweepWork work(sweep.subdomains());
  FieldStepper stepper(*spatial_, inSpace_,
                       std::max(sweep.stageOptions.tolerance, settings_.nonlinear.localTolerance));

  const auto takeStep = [&](const StepRule& rule, Index first, int count, Index taken) {
    std::vector<Clock<double>> clocks;
    StepFailure failure = StepFailure::None;
    for (Index s = first; s < first + count; ++s) {
      const Run run = sweep.run(s, sweep.begin(s) + taken);
      clocks.push_back({run.origin, run.offset, run.stepSize, run.inset});
      failure = std::max(failure, stops[s].cause);
    }
    auto* points =
        record_ != nullptr ? &(*record_)[sweep.begin(first) + taken - sweep.firstStep] : nullptr;
    if (failure == StepFailure::None) {
      const auto take = [&] {
        failure = stepper.take(rule, clocks, sweep.ends + first * width, points);
      };
      shareOut(spatial_->measure(count, take), sweep, first, count, work);
    }
    if (points != nullptr && failure != StepFailure::None) points->clear();
    for (Index s = first; s < first + count; ++s) {
      stops[s].cause = failure;
      if (failure != StepFailure::None) {
        std::fill_n(sweep.ends + s * width, width, notANumber);
      } else {
        ++stops[s].step;
      }
      if (sweep.trajectory != nullptr)
        std::copy_n(sweep.ends + s * width, size,
                    sweep.trajectory + sweep.slotOf(s, sweep.begin(s) + taken) * size);
    }
  };
  forEachBatch(scheme, sweep, widestBatch(), false, takeStep);
  if (sweep.stops != nullptr) std::copy(stops.begin(), stops.end(), sweep.stops);
  return work;
}

// Wider batches amortize the factors and the messages, until their vectors outgrow the cache.
Index ThyraModel::widestBatch() const {
  return traits_.isLinear ? std::clamp<Index>((1 << 15) / shape_.largestPart / 4 * 4, 4, 64) : 1;
}

void ThyraModel::interpolate(const StepSpan& step, double t, std::vector<double>& state) const {
  interpolateByScheme(scheme(), step, t, state,
                      [&](const Scheme& used, const Sweep& sweep) { run(used, sweep); });
}

std::unique_ptr<ElementMaps> ThyraModel::maps(Integrator& integrator, const Window& window,
                                              int level, PointValues trajectory) const {
  return std::make_unique<ThyraMaps>(*this, integrator, window, level, std::move(trajectory));
}

void ThyraModel::predict(Integrator& integrator, const TimeGrid& grid, double endTime, Index budget,
                         Path& path) const {
  predictByLargeSteps(integrator, grid, endTime, budget, path);
}

std::vector<double> ThyraModel::hiddenJump(Method /*method*/, double from, double to,
                                           const double* states, Work& work) const {
  std::vector<double> errors;
  work += spatial_->measure(0, [&] {
    errors = FieldJumpProbe(*spatial_, scheme().isExplicit(), from, to, states).errors(scheme());
  });
  return errors;
}

// The round-off of the terms in x is below the floor of a field's norm, which leaves that of the
// load.
std::vector<double> ThyraModel::roundOff(double t, double length, const double* state,
                                         Work& work) const {
  constexpr double safety = 16;
  const std::vector<double> atRest(shape_.size, 0.0);
  const auto residual = [&](double time, double* result) {
    return messageOf([&] {
             spatial_->residual({time, state, atRest.data(), length}, result);
           })
        .empty();
  };
  std::vector<double> noise = noiseInTime(
      residual, shape_.size, t, settings_.finalTime() - settings_.grid.time(0), spatial_->comm());
  for (double& entry : noise) entry *= safety;
  bool isKnown = spatial_->comm().maxInSpace(noise == atRest ? 0 : 1) > 0;
  work += spatial_->measure(0, [&] {
    isKnown = isKnown && toEffect(*spatial_, scheme().isExplicit(),
                                  {t, state, atRest.data(), length}, length, noise.data());
  });
  return isKnown ? noise : std::vector<double>();
}

// A very short step of a stiffly accurate method moves only what the algebraic equations demand.
void ThyraModel::makeConsistent(double t, std::vector<double>& state) const {
  if (!hasSingularMass(*spatial_, t, state.data())) return;
  const double to = t + 1e-12 * (settings_.finalTime() - t) + StepController::shortestStep(t);
  std::vector<double> moved = state;
  interpolateByScheme(predictorScheme(), {t, to, false}, to, moved,
                      [&](const Scheme& used, const Sweep& sweep) { run(used, sweep); });
  if (spatial_->comm().maxInSpace(allFinite(moved.data(), shape_.size) ? 0 : 1) == 0) state = moved;
}

std::shared_ptr<Discretization> discretizeField(
    const SpaceTimeComm& comms, const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
    const Teuchos::ParameterList& parameters) {
  const Communicator comm(comms.time(), comms.space());
  comm.refuseTogether([&] {
    if (model.is_null()) throw InvalidInput("The model is null.");
  });
  const FieldShape shape = shapeOf(*model->get_x_space(), comm);
  const Settings settings = readFieldSettings(parameters, comm);
  std::shared_ptr<ThyraModel> inTime;
  comm.refuseTogether([&] {
    inTime = std::make_shared<ThyraModel>(comms, comm, model, shape, settings);
    const bool onlyEvaluates =
        settings.stepper.scheme.isExplicit() &&
        chooseStrategy(settings, *inTime, comm.size()).strategy == Strategy::Sequential;
    if (!inTime->spatial().hasJacobian() && !onlyEvaluates) {
      throw InvalidInput(
          "The model gives no W_op, so it allows only explicit steppers and the \"Sequential\" "
          "strategy.");
    }
  });
  return std::make_shared<Discretization>(Discretization{comm, inTime, settings});
}

}  // namespace TimeSchur::Details
