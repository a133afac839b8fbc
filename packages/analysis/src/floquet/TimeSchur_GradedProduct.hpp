#pragma once

#include "floquet/TimeSchur_Eigenvalues.hpp"

namespace TimeSchur::Details {

/// A long product of matrices as Q D T, with orthonormal columns Q, a falling diagonal D and a well
/// conditioned T. Each scale stays in its own entry of D, where the plain product would lose all
/// below 1e-16 of the largest.
class GradedProduct {
 public:
  /// The identity with `size` columns.
  explicit GradedProduct(int size) : scales_(size, 1.0), rest_(identityMatrix(size)) {}

  /// `image` is the next factor times Q, and becomes the next Q.
  void absorb(DenseMatrix& image);
  /// Those of `image` D T, for a square `image`.
  Multipliers eigenvalues(const DenseMatrix& image) const;

 private:
  std::vector<double> scales_;  // D
  DenseMatrix rest_;            // T
};

}  // namespace TimeSchur::Details
