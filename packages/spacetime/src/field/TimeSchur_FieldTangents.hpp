#pragma once

#include <map>
#include <utility>
#include <vector>

#include "field/TimeSchur_FieldModel.hpp"
#include "matrixfree/TimeSchur_Tangents.hpp"

namespace TimeSchur::Details {

class LinearCuts;

struct EqualSteps {
  StepRule rule;
  Index count;
};

/// The steps from `begin` to `end`, in their order, where `ruleOf(step)` gives each one's rule.
template <class RuleOf>
std::vector<EqualSteps> equalRuns(Index begin, Index end, const RuleOf& ruleOf) {
  std::vector<EqualSteps> runs;
  for (Index step = begin; step < end; ++step) {
    const StepRule rule = ruleOf(step);
    if (runs.empty() || !runs.back().rule.isSameAs(rule)) runs.push_back({rule, 0});
    ++runs.back().count;
  }
  return runs;
}

/// The tangents of a large model's steps. Matrices are made when first used and kept up to the
/// bound on stored Jacobians.
class FieldTangents : public Tangents {
 public:
  /// `cuts` has the state at the end of each subdomain.
  FieldTangents(const FieldModel& model, const Integrator& integrator, const Window& window,
                std::vector<std::vector<StagePoint>> stages, PointValues cuts);
  ~FieldTangents() override;

  const FieldModel& model() const { return model_; }

  SweepWork sweep(double* states, bool transposed, const Visit& visit) const override;
  Work cross(Index subdomain, double* states, int columns) const override;
  SweepWork applySteps(double* states, bool transposed) const override;
  Work coarseStep(const Level& level, Index k, double* state, bool transposed) const override;
  bool areAlike(Index subdomain, Index other) const override;
  std::optional<ReducedSolution> solveReduced(const PointValues& g) const override;

  /// The steps of a subdomain, in their order.
  std::vector<EqualSteps> runsOf(Index subdomain) const;
  /// A point for the matrices of a constant model.
  FieldPoint anywhere() const {
    return anywhere_.front().view(window().grid.stepSize(window().firstStep), 0);
  }

  /// y = inv(M + shift K) M x for a constant model. Collective; false on all ranks if it fails.
  bool applyShiftedInverse(double shift, const double* x, double* y) const;
  /// Frees the stored matrices for a later iterate's.
  void release() const;

 private:
  using Key = std::pair<int, Index>;  // level and local point

  Work apply(const Key& key, const StepRule& rule, const std::vector<StagePoint>& points,
             double* states, int count, bool transposed) const;
  /// For `count` states, which are interleaved if there are several.
  Work applyFine(const StepRule& rule, Index step, double* states, int count,
                 bool transposed) const;
  /// Takes the steps of each segment of `all`.
  SweepWork carry(const Sweep& all, double* states, bool transposed, const Visit& visit) const;

  const FieldModel& model_;
  const Scheme& scheme_;
  std::vector<std::vector<StagePoint>> stages_;  // of each step
  PointValues iterate_;
  std::vector<StagePoint> anywhere_;  // for a constant model
  mutable std::map<Key, StepTangent> stored_;
  mutable Index room_;
  mutable std::unique_ptr<LinearCuts> linearCuts_;
};

}  // namespace TimeSchur::Details
