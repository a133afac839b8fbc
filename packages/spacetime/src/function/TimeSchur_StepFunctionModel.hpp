#pragma once

#include "TimeSchur_SpaceTimeComm.hpp"
#include "function/TimeSchur_UserSteps.hpp"
#include "matrixfree/TimeSchur_FieldCosts.hpp"
#include "matrixfree/TimeSchur_FieldSetup.hpp"
#include "matrixfree/TimeSchur_SolverInTime.hpp"
#include "model/TimeSchur_Discretization.hpp"

namespace TimeSchur::Details {

/// A StepFunction as a model in time. It steps on a given grid only, and has no transposes.
class StepFunctionModel : public TimeModel {
 public:
  /// Collective. Throws InvalidInput.
  StepFunctionModel(const SpaceTimeComm& comms, const Communicator& comm, ArraySteps functions,
                    const FieldShape& shape, const Settings& settings);

  const Traits& traits() const override { return traits_; }
  const Norm& norm() const override { return fieldNorm(); }
  const FieldCosts& costs() const override { return costs_; }
  std::string checkInitialState(double /*t*/, const std::vector<double>& /*state*/) const override {
    return {};
  }

  SweepWork advance(Method method, const Sweep& sweep) const override;
  void interpolate(const StepSpan& step, double t, std::vector<double>& state) const override;
  std::unique_ptr<ElementMaps> maps(Integrator& integrator, const Window& window, int level,
                                    PointValues trajectory) const override;
  void predict(Integrator& integrator, const TimeGrid& grid, double endTime, Index budget,
               Path& path) const override;

  /// advance() from states that may be far off, so that a throw is only a failed step. The first
  /// message goes to `thrown`.
  SweepWork attempt(Method method, const Sweep& sweep, std::string& thrown) const;

  const UserSteps& user() const { return user_; }
  const SolverInTime& solverInTime() const { return inTime_; }
  /// Whether the preconditioner tries a reduced model.
  bool reduces() const { return reduces_; }

 private:
  HierarchySettings hierarchy_;
  Traits traits_;
  bool reduces_;
  FieldCosts costs_;
  UserSteps user_;
  SolverInTime inTime_;
};

}  // namespace TimeSchur::Details
