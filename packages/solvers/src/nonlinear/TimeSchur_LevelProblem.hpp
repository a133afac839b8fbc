#pragma once

#include <memory>

#include "nonlinear/TimeSchur_NonlinearProblem.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// The nonlinear problem x(j) = map(j, x(j - 1)) on one level, with x(0) given. All is collective.
class LevelProblem final : public NonlinearProblem {
 public:
  LevelProblem(ElementMaps& maps, const Window& window, const Integrator& integrator,
               const NonlinearSettings& settings);

  bool isLinear() const { return integrator_.traits().isLinear; }
  const Level& level() const { return maps_.level(); }

  /// Takes the Jacobian of a point that is believed close to the solution.
  void borrowJacobian(std::shared_ptr<const LinearSystem> jacobian);

  Index givenPoints() const override { return level().firstEnd(); }
  void evaluate(Trial& trial) override;
  void findUpdate(Trial& trial) override;
  const Assessment& assessment(Trial& trial);

  /// Takes `trial` as the next iterate. Returns the point up to which it has converged.
  Index accept(Trial& trial);

  /// The converged values of the last accepted iterate, improved by its update where that is
  /// safe. Leaves the maps evaluated there, so that the trajectory they store is its own.
  PointValues finish(Trial& trial, bool appliesUpdate);

 private:
  Tangent nextTangent() const;
  Index convergedUpTo(Trial& trial);
  bool cannotImprove(Trial& trial);
  double forcingTerm(Trial& trial);

  ElementMaps& maps_;
  const Window& window_;
  const Integrator& integrator_;
  const NonlinearSettings& settings_;

  std::shared_ptr<const LinearSystem> jacobian_;
  bool usesPicard_;
  bool needsJacobian_ = true;
  double lastUpdate_ = HUGE_VAL;
  double lastUnexplained_ = HUGE_VAL;
  bool isAtRoundOff_ = false;
  PointValues lastEvaluated_;
};

}  // namespace TimeSchur::Details
