#pragma once

#include <optional>
#include <vector>

#include "matrixfree/TimeSchur_DenseMatrix.hpp"
#include "matrixfree/TimeSchur_Tangents.hpp"
#include "schur/TimeSchur_AssembledSystem.hpp"

namespace TimeSchur::Details {

/// A constant linear model on an orthonormal basis V in space. The basis grows by an operator S
/// that damps what a subdomain damps, such as one long implicit step.
class ReducedModel {
 public:
  /// This rank's entries of each vector.
  using Basis = std::vector<std::vector<double>>;
  /// What the dense work is weighed against.
  struct Figures {
    int history = 1;
    int stages = 1;
    double solveCost = 0;  ///< Of one stage, as in Costs.
  };

  virtual ~ReducedModel() = default;

  virtual Figures figures() const = 0;
  /// Takes in the last vector v of `basis`, which is new, and sets image = S v. Collective, and
  /// enters its own work; false on all ranks if it fails.
  virtual bool extend(const Basis& basis, double* image) = 0;
  /// The system on the cuts in the basis so far, for which V' S V is `projected`. Local.
  virtual AssembledSystem systemOf(const DenseMatrix& projected) const = 0;
};

/// About the solution of x(j) = Phi(j) x(j - 1) + g(j) on the cuts, from the projection of `model`
/// on a few vectors. Nothing if a few do not suffice. Collective.
std::optional<ReducedSolution> solveByProjection(const Tangents& tangents, ReducedModel& model,
                                                 const PointValues& g);

}  // namespace TimeSchur::Details
