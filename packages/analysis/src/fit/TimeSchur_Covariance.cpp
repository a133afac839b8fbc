#include "fit/TimeSchur_Covariance.hpp"

#include <Teuchos_LAPACK.hpp>

namespace TimeSchur::Details {
namespace {

// Of the scaled matrix. Its columns then agree to a millionth, about the error of a solve.
constexpr double leastEigenvalue = 1e-12;

}  // namespace

Covariance::Covariance(const NormalEquations& normal, const std::vector<bool>& isFree)
    : size_(static_cast<int>(normal.gradient.size())), vectors_(normal.matrix), values_(size_) {
  for (int j = 0; j < size_; ++j) {
    const double diagonal = normal.matrix[j * size_ + j];
    scales_.push_back(isFree[j] && diagonal > 0 ? 1 / std::sqrt(diagonal) : 0);
  }
  for (int k = 0; k < size_ * size_; ++k) vectors_[k] *= scales_[k / size_] * scales_[k % size_];
  std::vector<double> work(64 * size_ + 1);
  int info = 0;
  Teuchos::LAPACK<int, double>().SYEV('V', 'U', size_, vectors_.data(), size_, values_.data(),
                                      work.data(), static_cast<int>(work.size()), &info);
  if (info != 0) throw std::runtime_error("LAPACK finds no eigenvalues of the fit's matrix");
}

std::vector<double> Covariance::times(const std::vector<double>& x) const {
  std::vector<double> y(size_, 0.0);
  for (int k = 0; k < size_; ++k) {
    if (values_[k] <= leastEigenvalue) continue;
    const double* vector = &vectors_[Index{k} * size_];
    double share = 0;
    for (int j = 0; j < size_; ++j) share += vector[j] * scales_[j] * x[j];
    for (int j = 0; j < size_; ++j) y[j] += scales_[j] * vector[j] * share / values_[k];
  }
  return y;
}

double Covariance::diagonal(int unknown) const {
  double sum = 0;
  for (int k = 0; k < size_; ++k) {
    const double share = vectors_[k * size_ + unknown];
    if (values_[k] > leastEigenvalue) sum += share * share / values_[k];
    if (values_[k] <= leastEigenvalue && std::abs(share) > 1e-3) return HUGE_VAL;
  }
  return sum * scales_[unknown] * scales_[unknown];
}

}  // namespace TimeSchur::Details
