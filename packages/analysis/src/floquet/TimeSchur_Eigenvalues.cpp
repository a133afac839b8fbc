#include "floquet/TimeSchur_Eigenvalues.hpp"

#include <Teuchos_LAPACK.hpp>
#include <algorithm>

#include "simd/TimeSchur_Lanes.hpp"

namespace TimeSchur::Details {

void sortByModulus(Multipliers& values) {
  std::sort(values.begin(), values.end(), [](const auto& a, const auto& b) {
    return std::pair(std::abs(a), a.imag()) > std::pair(std::abs(b), b.imag());
  });
}

Multipliers eigenvaluesOf(const DenseMatrix& given) {
  DenseMatrix matrix(Teuchos::Copy, given);
  const int n = matrix.numRows();
  if (!allFinite(matrix.values(), n * n)) return {};
  std::vector<double> real(n), imaginary(n), work(8 * n + 8);
  int info = 0;
  Teuchos::LAPACK<int, double>().GEEV('N', 'N', n, matrix.values(), matrix.stride(), real.data(),
                                      imaginary.data(), nullptr, 1, nullptr, 1, work.data(),
                                      static_cast<int>(work.size()), &info);
  Multipliers values;
  for (int i = 0; info == 0 && i < n; ++i) values.emplace_back(real[i], imaginary[i]);
  sortByModulus(values);
  return values;
}

// The phase grows as i^2, so the entries have no period and every frequency.
double scatteredValue(Index i, int rank) {
  const auto k = static_cast<double>(i + 1);
  return std::sin(1.618 * k * k + 0.77 * rank * k);
}

}  // namespace TimeSchur::Details
