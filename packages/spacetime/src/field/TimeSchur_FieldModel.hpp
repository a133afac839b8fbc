#pragma once

#include <memory>
#include <vector>

#include "matrixfree/TimeSchur_FieldCosts.hpp"
#include "matrixfree/TimeSchur_FieldSetup.hpp"
#include "matrixfree/TimeSchur_SolverInTime.hpp"
#include "model/TimeSchur_SchemeStepping.hpp"
#include "model/TimeSchur_TimeModel.hpp"
#include "stepping/TimeSchur_FieldSweep.hpp"

namespace TimeSchur::Details {

/// A SpatialModel as a model in time. Its Jacobians in time are matrix-free.
class FieldModel : public TimeModel, protected ErrorModel {
 public:
  /// `all` has the ranks in time and in `space`. Collective. Throws InvalidInput.
  FieldModel(const Teuchos::Comm<int>& all, const Teuchos::Comm<int>& space,
             std::unique_ptr<SpatialModel> spatial, const FieldShape& shape, Settings settings);

  const Traits& traits() const override { return traits_; }
  const Norm& norm() const override { return fieldNorm(); }
  const FieldCosts& costs() const override { return costs_; }

  void beginSolve(double t, const std::vector<double>& state) const override;
  std::string checkInitialState(double t, const std::vector<double>& state) const override;
  void makeConsistent(double t, std::vector<double>& state) const override;

  SweepWork advance(Method method, const Sweep& sweep) const override;
  void interpolate(const StepSpan& step, double t, std::vector<double>& state) const override;

  std::unique_ptr<ElementMaps> maps(Integrator& integrator, const Window& window, int level,
                                    PointValues trajectory) const override;
  void predict(Integrator& integrator, const TimeGrid& grid, double endTime, Index budget,
               Path& path) const override;
  std::optional<Forgetting> forgetting(Integrator& integrator, Method method,
                                       const Path& path) const override;
  const ErrorModel* errorModel() const override { return this; }

  /// SpatialModel::inspect(). Collective; throws InvalidInput on all ranks.
  void inspect(double t, const std::vector<double>& state) const;

  /// While this is not null, sweeps leave their stages there.
  void recordInto(SweptStages* stages) const { record_ = stages; }

  SpatialModel& spatial() const { return *spatial_; }
  const Krylov& krylovInSpace() const { return inSpace_; }
  const SolverInTime& solverInTime() const { return inTime_; }
  const Settings& settings() const { return settings_; }
  const Scheme& scheme(Method method = Method::Stepper) const {
    return schemeOf(method, settings_);
  }
  /// The fewest segments of `sweep` that step together.
  int fewestLanes(const Sweep& sweep) const;
  Index mostStored() const { return mostStoredFor(settings_, shape_); }

 protected:
  std::string nameOf(Method /*method*/) const override { return traits_.stepper; }
  int order(Method method) const override { return scheme(method).order; }
  double stageTolerance(Method method, double tolerance, bool isKept) const override;
  /// As Propagator::roundOff().
  virtual std::vector<double> roundOffBounds(double /*t*/, const double* /*state*/) const {
    return {};
  }
  std::vector<double> effectOfTerms(double t, double length, const std::vector<double>& sizes,
                                    const double* state, Work& work) const override;
  double solverNoise() const override { return costs_.lanes() > 1 ? 0 : 1e-6; }
  double stepNear(Method method, double stepSize) const override;
  double firstStep(double /*t*/, const double* /*state*/, double span) const override {
    return 2.5e-5 * span;
  }
  std::vector<double> hiddenJump(Method method, double from, double to, const double* states,
                                 Work& work) const override;
  std::vector<double> roundOff(double t, double length, const double* state,
                               Work& work) const override;

  SweepWork run(const Scheme& scheme, const Sweep& sweep) const;

  mutable Traits traits_;

 private:
  FieldCosts::Figures figuresFor(const std::optional<SpatialCosts>& space) const;
  bool choosesAssembly() const;
  FieldPoint firstPoint(double t, const std::vector<double>& state) const;

  Settings settings_;
  FieldShape shape_;
  std::unique_ptr<SpatialModel> spatial_;
  bool assembles_;
  mutable FieldCosts costs_;
  Krylov inSpace_;
  SolverInTime inTime_;
  mutable FieldStepper stepper_;
  mutable SweptStages* record_ = nullptr;
};

}  // namespace TimeSchur::Details
