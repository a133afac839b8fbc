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

// image D T is similar to D T image, whose rows fall in size. QR steps without shifts keep that
// grading, and split the matrix into diagonal blocks of one scale each, which LAPACK can take.
Multipliers GradedProduct::eigenvalues(const DenseMatrix& image) const {
  constexpr int steps = 30;
  DenseMatrix graded = product(rest_, image);
  const int n = graded.numRows();
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < n; ++i) graded(i, j) *= scales_[i];
  }
  const Teuchos::LAPACK<int, double> lapack;
  std::vector<double> reflectors(n), work(n);
  DenseMatrix q, r(n, n);
  for (int step = 0, info = 0; step < steps; ++step) {
    q = graded;
    lapack.GEQRF(n, n, q.values(), n, reflectors.data(), work.data(), n, &info);
    for (int j = 0; j < n; ++j) std::copy_n(q[j], j + 1, r[j]);
    lapack.ORGQR(n, n, n, q.values(), n, reflectors.data(), work.data(), n, &info);
    graded = product(r, q);
  }
  Multipliers values;
  for (int first = 0, end = 1; end <= n; ++end) {
    if (end < n && DenseMatrix(Teuchos::View, q, n - end, end, end, 0).normInf() > 1e-13) continue;
    const Multipliers own =
        eigenvaluesOf({Teuchos::Copy, graded, end - first, end - first, first, first});
    values.insert(values.end(), own.begin(), own.end());
    first = end;
  }
  sortByModulus(values);
  return values;
}

}  // namespace TimeSchur::Details
