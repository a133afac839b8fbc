#pragma once

#include <vector>

#include "field/TimeSchur_FieldTangents.hpp"
#include "matrixfree/TimeSchur_ReducedSolve.hpp"

namespace TimeSchur::Details {

/// The map of `runs` for a small dense M u' + K u = 0. Singular steps give NaN.
DenseMatrix mapOfRuns(const std::vector<EqualSteps>& runs, int history, const DenseMatrix& mass,
                      const DenseMatrix& stiffness);

/// The real steps of each subdomain, taken on a small dense model. With S = inv(M + shift K) M, the
/// model reads S u' + (I - S) u / shift = 0, and V' S V takes the place of S.
class ReducedMaps : public ReducedModel {
 public:
  explicit ReducedMaps(const FieldTangents& tangents);

  Figures figures() const override;
  bool extend(const Basis& basis, double* image) override {
    return tangents_.applyShiftedInverse(shift_, basis.back().data(), image);
  }
  /// Singular steps give NaN.
  AssembledSystem systemOf(const DenseMatrix& projected) const override;

 private:
  const FieldTangents& tangents_;
  double shift_;
  std::vector<std::vector<EqualSteps>> subdomains_;  // empty if like the one before
};

}  // namespace TimeSchur::Details
