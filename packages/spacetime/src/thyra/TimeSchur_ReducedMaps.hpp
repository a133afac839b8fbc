#pragma once

#include <vector>

#include "schur/TimeSchur_ReducedSolve.hpp"
#include "thyra/TimeSchur_ThyraTangents.hpp"

namespace TimeSchur::Details {

/// The real steps of each subdomain, taken on a small dense model. With S = inv(M + shift K) M, the
/// model reads S u' + (I - S) u / shift = 0, and V' S V takes the place of S.
class ReducedMaps : public ReducedModel {
 public:
  explicit ReducedMaps(const ThyraTangents& tangents);

  Figures figures() const override;
  bool extend(const Basis& basis, double* image) override {
    return tangents_.applyShiftedInverse(shift_, basis.back().data(), image);
  }
  /// Singular steps give NaN.
  AssembledSystem systemOf(const DenseMatrix& projected) const override;

 private:
  struct EqualSteps {
    StepRule rule;
    Index count;
  };

  const ThyraTangents& tangents_;
  double shift_;
  std::vector<std::vector<EqualSteps>> subdomains_;  // empty if like the one before
};

}  // namespace TimeSchur::Details
