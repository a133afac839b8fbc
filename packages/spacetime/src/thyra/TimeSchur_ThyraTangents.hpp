#pragma once

#include <map>
#include <utility>
#include <vector>

#include "schur/TimeSchur_Tangents.hpp"
#include "thyra/TimeSchur_ThyraModel.hpp"

namespace TimeSchur::Details {

/// The tangents of a ModelEvaluator's steps. Matrices are made when first used and kept up to the
/// bound on stored Jacobians.
class ThyraTangents : public Tangents {
 public:
  /// `cuts` has the state at the end of each subdomain.
  ThyraTangents(const ThyraModel& model, const Integrator& integrator, const Window& window,
                SweptStages stages, PointValues cuts);

  const ThyraModel& model() const { return model_; }

  SweepWork sweep(double* states, bool transposed, const Visit& visit) const override;
  Work cross(Index subdomain, double* states, int columns) const override;
  SweepWork applySteps(double* states, bool transposed) const override;
  Work coarseStep(const Level& level, Index k, double* state, bool transposed) const override;
  bool areAlike(Index subdomain, Index other) const override;
  std::optional<ReducedSolution> solveReduced(const PointValues& g) const override;

  /// y = inv(M + shift K) M x for a constant model. Collective; false on all ranks if it fails.
  bool applyShiftedInverse(double shift, const double* x, double* y) const;
  /// Frees the stored matrices for a later iterate's.
  void release() const;

 private:
  using Key = std::pair<int, Index>;  // level and local point

  Work apply(const Key& key, const StepRule& rule, const std::vector<StagePoint>& points,
             double* states, int columns, bool transposed) const;
  Work applyFine(const StepRule& rule, Index step, double* states, int columns,
                 bool transposed) const;

  const ThyraModel& model_;
  SweptStages stages_;
  PointValues iterate_;
  std::vector<StagePoint> anywhere_;  // for a constant model
  mutable std::map<Key, StepTangent> stored_;
  mutable Index room_;
};

}  // namespace TimeSchur::Details
