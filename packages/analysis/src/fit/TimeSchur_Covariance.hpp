#pragma once

#include <vector>

#include "fit/TimeSchur_LeastSquares.hpp"

namespace TimeSchur::Details {

/// The inverse of J' J on some of the unknowns, without the directions that the data do not see.
class Covariance {
 public:
  Covariance(const NormalEquations& normal, const std::vector<bool>& isFree);

  /// inv(J' J) x
  std::vector<double> times(const std::vector<double>& x) const;
  /// Of the inverse; infinite for an unknown that moves in such a direction.
  double diagonal(int unknown) const;

 private:
  int size_;
  std::vector<double> scales_;  // which give the matrix a unit diagonal
  std::vector<double> vectors_, values_;
};

}  // namespace TimeSchur::Details
