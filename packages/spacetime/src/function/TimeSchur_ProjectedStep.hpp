#pragma once

#include "function/TimeSchur_UserSteps.hpp"
#include "matrixfree/TimeSchur_ReducedSolve.hpp"

namespace TimeSchur::Details {

/// An affine step x -> A x + b(t) on a uniform grid, reduced to V' A V. A subdomain of m steps has
/// the map (V' A V)^m, and S is the tangent of a long step. Each vector takes two calls, which
/// every rank in time repeats.
class ProjectedStep : public ReducedModel {
 public:
  /// `scale` is the size of the states. Collective in space, and enters its own work.
  ProjectedStep(const Tangents& tangents, const UserSteps& user, double scale, double stepCost);

  Figures figures() const override { return {1, 1, stepCost_}; }
  bool extend(const Basis& basis, double* image) override;
  AssembledSystem systemOf(const DenseMatrix& projected) const override;

 private:
  const Tangents& tangents_;
  const UserSteps& user_;
  double scale_;
  double stepCost_;
  PointValues states_;  // zero, and the ends of both steps from there
  BaseStep fine_{};
  BaseStep long_{};
  Basis images_;     // A V
  DenseMatrix map_;  // V' A V
};

}  // namespace TimeSchur::Details
