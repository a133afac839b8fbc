#pragma once

#include <memory>
#include <optional>

#include "nonlinear/TimeSchur_Assessment.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// An iterate and what is known about it so far.
struct Trial {
  PointValues x;
  PointValues residual;  ///< x(j) - map(j, x(j - 1))
  std::shared_ptr<const LinearSystem> jacobian;
  bool hasOwnJacobian = false;  ///< Or else that of an earlier iterate.
  PointValues update;           ///< -inv(jacobian) residual
  PointValues estimate;         ///< Of the update, by which the iterate is judged.
  std::optional<Assessment> assessment;
};

/// The nonlinear problem x(j) = map(j, x(j - 1)) on one level, with x(0) given. All is collective.
class LevelProblem {
 public:
  LevelProblem(ElementMaps& maps, const Window& window, const Integrator& integrator,
               const NonlinearSettings& settings);

  bool isLinear() const { return integrator_.traits().isLinear; }
  const Level& level() const { return maps_.level(); }

  /// Takes the Jacobian of a point that is believed close to the solution.
  void borrowJacobian(std::shared_ptr<const LinearSystem> jacobian);

  /// Each does what `trial` lacks, and what it depends on.
  void evaluate(Trial& trial);
  void findUpdate(Trial& trial);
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
  bool restsOnRoundOff_ = false;
  PointValues lastEvaluated_;
};

}  // namespace TimeSchur::Details
