#include "ElementPolynomial.hpp"

#include "steppers/TimeSchur_Collocation.hpp"

namespace TimeSchur::Experiments {

using namespace Details;

ElementPolynomial::ElementPolynomial(int degree, int samples)
    : tableau_(Tableaus::discontinuousGalerkin(degree, Tableaus::Quadrature::Radau)),
      samples_(samples) {}

void ElementPolynomial::appendTrial(double inflow, double end, std::vector<double>& values) const {
  for (double shape : responseToEnd(false)) values.push_back(inflow + (end - inflow) * shape);
}

void ElementPolynomial::appendTest(double end, std::vector<double>& values) const {
  for (double shape : responseToEnd(true)) values.push_back(end * shape);
}

/// The element matrix is diag(b) inv(a). A system whose load is on the last row alone leaves the
/// other rows at zero, so the response is the last column of the inverse, scaled to end at 1.
std::vector<double> ElementPolynomial::responseToEnd(bool transposed) const {
  const int last = static_cast<int>(tableau_.b.size()) - 1;
  const auto node = [&](int j) {
    return transposed ? tableau_.a[last][j] / tableau_.b[j] : tableau_.a[j][last];
  };
  std::vector<double> shape(samples_, 0.0);
  for (int k = 0; k < samples_; ++k) {
    for (int j = 0; j <= last; ++j) {
      shape[k] += node(j) / node(last) * lagrange(tableau_.c, j, k / (samples_ - 1.0));
    }
  }
  return shape;
}

}  // namespace TimeSchur::Experiments
