#pragma once

#include <Teuchos_LAPACK.hpp>
#include <Teuchos_SerialDenseMatrix.hpp>
#include <limits>
#include <vector>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Details {

using DenseMatrix = Teuchos::SerialDenseMatrix<int, double>;

inline DenseMatrix identityMatrix(int size) {
  DenseMatrix matrix(size, size);
  for (int i = 0; i < size; ++i) matrix(i, i) = 1;
  return matrix;
}

inline DenseMatrix product(const DenseMatrix& a, const DenseMatrix& b) {
  DenseMatrix result(a.numRows(), b.numCols());
  result.multiply(Teuchos::NO_TRANS, Teuchos::NO_TRANS, 1, a, b, 0);
  return result;
}

/// inv(a) b; NaN if a is singular. Overwrites `a`.
inline DenseMatrix solved(DenseMatrix& a, DenseMatrix b) {
  std::vector<int> pivots(a.numRows());
  int info = 0;
  Teuchos::LAPACK<int, double>().GESV(a.numRows(), b.numCols(), a.values(), a.stride(),
                                      pivots.data(), b.values(), b.stride(), &info);
  if (info != 0) b.putScalar(std::numeric_limits<double>::quiet_NaN());
  return b;
}

/// b = a^exponent b, by repeated squaring.
inline void multiplyByPower(DenseMatrix a, Index exponent, DenseMatrix& b) {
  for (Index left = exponent; left > 0; left /= 2) {
    if (left % 2 == 1) b = product(a, b);
    if (left > 1) a = product(a, a);
  }
}

}  // namespace TimeSchur::Details
