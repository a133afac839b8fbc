#include "floquet/TimeSchur_GradedProduct.hpp"

#include <Teuchos_LAPACK.hpp>

namespace TimeSchur::Details {

// With the pivoted factors image D P = Q R, the next D is R's diagonal and T becomes inv(D) R P' T.
void GradedProduct::absorb(DenseMatrix& image) {
  constexpr double underflow = 1e-290;
  const int m = image.numRows(), n = image.numCols();
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < m; ++i) image(i, j) *= scales_[j];
  }
  const Teuchos::LAPACK<int, double> lapack;
  std::vector<int> pivots(n, 0);
  std::vector<double> reflectors(n), work(4 * n + 4);
  const auto workSize = static_cast<int>(work.size());
  int info = 0;
  lapack.GEQP3(m, n, image.values(), image.stride(), pivots.data(), reflectors.data(), work.data(),
               workSize, nullptr, &info);
  DenseMatrix factor(n, n);
  for (int i = 0; i < n; ++i) {
    scales_[i] = std::abs(image(i, i)) > underflow ? image(i, i) : 0;
    for (int j = i; scales_[i] != 0 && j < n; ++j)
      factor(i, pivots[j] - 1) = image(i, j) / scales_[i];
  }
  rest_ = product(factor, rest_);
  lapack.ORGQR(m, n, n, image.values(), image.stride(), reflectors.data(), work.data(), workSize,
               &info);
}

// D T image has the same, and its rows fall in size, which the QR algorithm preserves.
Multipliers GradedProduct::eigenvalues(const DenseMatrix& image) const {
  DenseMatrix graded = product(rest_, image);
  for (int j = 0; j < graded.numCols(); ++j) {
    for (int i = 0; i < graded.numRows(); ++i) graded(i, j) *= scales_[i];
  }
  return eigenvaluesOf(graded);
}

}  // namespace TimeSchur::Details
