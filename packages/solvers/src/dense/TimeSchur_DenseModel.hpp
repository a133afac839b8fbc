#pragma once

#include <memory>

#include "dense/TimeSchur_DenseCosts.hpp"
#include "dense/TimeSchur_MassMatrix.hpp"
#include "model/TimeSchur_Schedule.hpp"
#include "model/TimeSchur_SchemeStepping.hpp"
#include "model/TimeSchur_TimeModel.hpp"

namespace TimeSchur::Details {

/// A functor as a model in time. Its subdomains step in vector lanes and carry dense tangents.
class DenseModel : public TimeModel, private ErrorModel {
 public:
  /// Unless `solvesAtOnce`, a linear functor is iterated on like any other.
  DenseModel(std::shared_ptr<const Propagator> kernels, Settings settings, MassMatrix mass,
             Communicator comm, bool solvesAtOnce);
  DenseModel(const DenseModel&) = delete;
  DenseModel& operator=(const DenseModel&) = delete;

  const Traits& traits() const override { return traits_; }
  const Norm& norm() const override { return componentNorm(); }
  const Costs& costs() const override { return costs_; }
  const Costs& gpuCosts() const override;
  std::string checkInitialState(double t, const std::vector<double>& state) const override {
    return mass_.inconsistency(*kernels_, t, state);
  }
  void makeConsistent(double t, std::vector<double>& state) const override {
    mass_.makeConsistent(*kernels_, t, state);
  }
  void followJump(double t, double* state) const override;
  std::string whatIsNotFinite(double t, double length, const double* state) const override;

  std::vector<Event> ownEvents() const override { return resetsOf(kernels_->conditions()); }

  SweepWork advance(Method method, const Sweep& sweep) const override;
  void interpolate(const StepSpan& step, double t, std::vector<double>& state) const override;
  std::unique_ptr<ElementMaps> maps(Integrator& integrator, const Window& window, int level,
                                    PointValues trajectory) const override;
  std::unique_ptr<ElementMaps> coarseMaps(Integrator& integrator,
                                          const Window& window) const override;
  void predict(Integrator& integrator, const TimeGrid& grid, double endTime, Index budget,
               Path& path) const override;
  std::optional<Forgetting> forgetting(Integrator& integrator, Method method,
                                       const Path& path) const override;
  bool isAtRest(double t, const double* state) const override;
  const ErrorModel* errorModel() const override { return this; }

 private:
  std::string nameOf(Method method) const override;
  int order(Method method) const override { return schemeOf(method, settings_).order; }
  bool switchesMethod() const override {
    return settings_.stepper.mayAlternate && info_.mass.empty();
  }
  double spectralRadius(double t, const double* state) const override;
  bool hasEmbeddedEstimate(Method method, bool isAlone) const override;
  void advanceEmbedded(const Burst& burst) const override;
  Index lanes() const override { return info_.adaptiveLanes * host().concurrency(); }
  double laneGain(Method method) const override;
  std::optional<DenseOutput> denseOutput(Method method, const StepSpan& step,
                                         const std::vector<double>& state) const override;
  double stageTolerance(Method method, double tolerance, bool isKept) const override;
  double firstStep(double t, const double* state, double span) const override;
  const Conditions* conditions() const override { return conditions_.get(); }
  std::vector<double> slopeAt(double t, const double* state,
                              const std::vector<double>& modes) const override {
    return mass_.slopeAt(*conditions_, t, modes, state, info_.size);
  }
  std::vector<double> hiddenJump(Method method, double from, double to, const double* states,
                                 Work& work) const override;
  void filterError(double t, double length, const double* state, double* error) const override;
  std::vector<double> roundOff(double t, double length, const double* state,
                               Work& work) const override;
  bool isUnstableAtZero(double t, const double* state, const std::vector<int>& unknowns,
                        const std::vector<double>& negligible) const override;

  void run(const Scheme& scheme, Sweep sweep) const;

  std::shared_ptr<const Propagator> kernels_;
  Settings settings_;
  MassMatrix mass_;
  Communicator comm_;
  ModelInfo info_;
  Traits traits_;
  DenseCosts costs_;
  mutable std::shared_ptr<const Gpu> gpu_;
  mutable std::optional<DenseCosts> gpuCosts_;
  // Under error control.
  ArrayOf<StageModes> modes_;  // of the stepper
  std::shared_ptr<const Conditions> conditions_;
};

}  // namespace TimeSchur::Details
