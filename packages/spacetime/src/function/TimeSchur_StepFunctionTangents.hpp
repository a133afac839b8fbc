#pragma once

#include <optional>

#include "function/TimeSchur_LongSteps.hpp"
#include "function/TimeSchur_StepFunctionModel.hpp"
#include "matrixfree/TimeSchur_Tangents.hpp"

namespace TimeSchur::Details {

/// What one evaluation of the maps of `level` went through.
struct SweptStates {
  Level level;
  PointValues x;     ///< The iterate, with its ghost.
  PointValues ends;  ///< Of each step, on level 0.
};

/// The tangents of a StepFunction's steps. A transposed one is NaN.
class StepFunctionTangents : public Tangents {
 public:
  /// Keeps `swept.ends`. Collective, and enters its own work.
  StepFunctionTangents(const StepFunctionModel& model, const Integrator& integrator,
                       const Window& window, const SweptStates& swept, bool extrapolates);

  SweepWork sweep(double* states, bool transposed, const Visit& visit) const override;
  Work cross(Index subdomain, double* states, int columns) const override;
  SweepWork applySteps(double* states, bool transposed) const override;
  Work coarseStep(const Level& level, Index k, double* state, bool transposed) const override;
  bool areAlike(Index subdomain, Index other) const override;
  std::optional<ReducedSolution> solveReduced(const PointValues& g) const override;

 private:
  /// The local point on level 0 at which the grid's `step` ends.
  Index endOf(Index step) const { return steps().firstEnd() + step - subdomains().firstStep; }
  void applyStep(Index step, double* v, bool transposed, Work& work) const;

  const StepFunctionModel& model_;
  Index stride_;        // the steps from one start to the next
  PointValues starts_;  // of the swept elements
  PointValues ends_;
  double scale_;                        // the largest entry of any state; 1 if all are zero
  std::optional<LongSteps> longSteps_;  // unless the solver assembles
};

}  // namespace TimeSchur::Details
