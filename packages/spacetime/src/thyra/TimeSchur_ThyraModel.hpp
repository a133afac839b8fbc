#pragma once

#include <memory>
#include <vector>

#include "TimeSchur_SpaceTimeComm.hpp"
#include "model/TimeSchur_Discretization.hpp"
#include "schur/TimeSchur_FieldCosts.hpp"
#include "schur/TimeSchur_FieldSetup.hpp"
#include "schur/TimeSchur_SolverInTime.hpp"
#include "stepping/TimeSchur_FieldStepper.hpp"

namespace TimeSchur::Details {

/// The stages of each step of a sweep, from its first step on. A failed step has none.
using SweptStages = std::vector<std::vector<StagePoint>>;

/// A Thyra::ModelEvaluator as a model in time. Its Jacobians in time are matrix-free.
class ThyraModel : public TimeModel, private ErrorModel {
 public:
  /// Collective. Throws InvalidInput.
  ThyraModel(const SpaceTimeComm& comms, const Communicator& comm,
             const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
             const FieldShape& shape, Settings settings);

  const Traits& traits() const override { return traits_; }
  const Norm& norm() const override { return fieldNorm(); }
  const FieldCosts& costs() const override { return costs_; }
  std::string checkInitialState(double t, const std::vector<double>& state) const override;
  void makeConsistent(double t, std::vector<double>& state) const override;

  SweepWork advance(Method method, const Sweep& sweep) const override {
    return run(schemeOf(method), sweep);
  }
  void interpolate(const StepSpan& step, double t, std::vector<double>& state) const override;
  std::unique_ptr<ElementMaps> maps(Integrator& integrator, const Window& window, int level,
                                    PointValues trajectory) const override;
  void predict(Integrator& integrator, const TimeGrid& grid, double endTime, Index budget,
               Path& path) const override;
  const ErrorModel* errorModel() const override { return this; }

  /// While this is not null, sweeps leave their stages there.
  void recordInto(SweptStages* stages) const { record_ = stages; }

  SpatialModel& spatial() const { return *spatial_; }
  const Krylov& krylovInSpace() const { return inSpace_; }
  const SolverInTime& solverInTime() const { return inTime_; }
  const Scheme& scheme() const { return settings_.stepper.scheme; }
  const LinearSettings& settings() const { return settings_.linear; }
  /// The most subdomains that step as the columns of one multivector.
  Index widestBatch() const;
  Index mostStored() const { return mostStored_; }

 private:
  std::string nameOf(Method /*method*/) const override { return traits_.stepper; }
  int order(Method method) const override { return schemeOf(method).order; }
  double stageTolerance(double /*tolerance*/) const override { return 0; }
  double firstStep(double /*t*/, const double* /*state*/, double span) const override {
    return 2.5e-5 * span;
  }
  std::vector<double> hiddenJump(Method method, double from, double to, const double* states,
                                 Work& work) const override;
  std::vector<double> roundOff(double t, double length, const double* state,
                               Work& work) const override;

  const Scheme& schemeOf(Method method) const;
  SweepWork run(const Scheme& scheme, const Sweep& sweep) const;

  Settings settings_;
  FieldShape shape_;
  Traits traits_;
  FieldCosts costs_;
  Index mostStored_;
  Krylov inSpace_;
  SolverInTime inTime_;
  std::unique_ptr<SpatialModel> spatial_;
  mutable SweptStages* record_ = nullptr;
};

/// Collective. Throws InvalidInput on every rank if the parameters or the model are unfit.
std::shared_ptr<Discretization> discretizeField(
    const SpaceTimeComm& comms, const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
    const Teuchos::ParameterList& parameters);

}  // namespace TimeSchur::Details
