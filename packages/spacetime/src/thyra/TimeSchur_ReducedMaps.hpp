#pragma once

#include <Teuchos_SerialDenseMatrix.hpp>
#include <vector>

#include "linear/TimeSchur_AssembledSystem.hpp"
#include "thyra/TimeSchur_ThyraTangents.hpp"

namespace TimeSchur::Details {

using DenseMatrix = Teuchos::SerialDenseMatrix<int, double>;

/// The real steps of each subdomain, taken on a small dense model.
class ReducedMaps {
 public:
  explicit ReducedMaps(const ThyraTangents& tangents);

  /// The system on the cuts for mass y' + stiffness y = 0. Local. Singular steps give NaN.
  AssembledSystem systemOf(const DenseMatrix& mass, const DenseMatrix& stiffness) const;

 private:
  struct EqualSteps {
    StepRule rule;
    Index count;
  };

  const ThyraTangents& tangents_;
  std::vector<std::vector<EqualSteps>> subdomains_;  // empty if like the one before
};

}  // namespace TimeSchur::Details
