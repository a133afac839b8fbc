#include "steppers/TimeSchur_Collocation.hpp"

#include <algorithm>
#include <cmath>

#include "simd/TimeSchur_SmallLU.hpp"

namespace TimeSchur::Details {
namespace {

using Row = std::vector<double>;
using Matrix = std::vector<Row>;
using Polynomial = std::vector<long double>;  // coefficients, from the constant up

long double legendre(int degree, long double x) {
  long double previous = 0;
  long double current = 1;
  for (int n = 0; n < degree; ++n) {
    previous = std::exchange(current, ((2 * n + 1) * x * current - n * previous) / (n + 1));
  }
  return current;
}

/// The roots in (0, 1] of P(count) - radau P(count - 1), with P shifted to [0, 1].
Row quadratureNodes(int count, bool radau) {
  const auto isPositive = [&](long double x) {
    return legendre(count, 2 * x - 1) - (radau ? legendre(count - 1, 2 * x - 1) : 0) > 0;
  };
  constexpr int cells = 199;  // more than 1 / the least distance between roots
  Row nodes;
  for (int cell = 0; cell + 1 < cells; ++cell) {
    long double low = static_cast<long double>(cell) / cells;
    long double high = static_cast<long double>(cell + 1) / cells;
    const bool startsPositive = isPositive(low);
    if (startsPositive == isPositive(high)) continue;
    for (int halving = 0; halving < 60; ++halving) {
      const long double middle = (low + high) / 2;
      (isPositive(middle) == startsPositive ? low : high) = middle;
    }
    nodes.push_back(static_cast<double>(low));
  }
  if (radau) nodes.push_back(1);
  return nodes;
}

Polynomial lagrangePolynomial(const Row& nodes, std::size_t j) {
  Polynomial product{1};
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (i == j) continue;
    const long double scale = 1 / (static_cast<long double>(nodes[j]) - nodes[i]);
    product.push_back(0);
    for (std::size_t k = product.size(); k-- > 0;) {
      product[k] = scale * ((k > 0 ? product[k - 1] : 0) - nodes[i] * product[k]);
    }
  }
  return product;
}

double integralUpTo(const Polynomial& polynomial, double x) {
  long double sum = 0;
  for (std::size_t k = polynomial.size(); k-- > 0;) sum = (sum + polynomial[k] / (k + 1)) * x;
  return static_cast<double>(sum);
}

double slopeAt(const Polynomial& polynomial, double x) {
  long double sum = 0;
  for (std::size_t k = polynomial.size(); k-- > 1;) sum = sum * x + k * polynomial[k];
  return static_cast<double>(sum);
}

Tableau collocation(const Row& nodes, int order) {
  Tableau tableau{Matrix(nodes.size()), {}, nodes, order};
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    const Polynomial basis = lagrangePolynomial(nodes, j);
    tableau.b.push_back(integralUpTo(basis, 1));
    for (std::size_t i = 0; i < nodes.size(); ++i)
      tableau.a[i].push_back(integralUpTo(basis, nodes[i]));
  }
  return tableau;
}

}  // namespace

double lagrange(const Row& nodes, int j, double x) {
  double product = 1;
  for (int i = 0; i < static_cast<int>(nodes.size()); ++i) {
    if (i != j) product *= (x - nodes[i]) / (nodes[j] - nodes[i]);
  }
  return product;
}

Matrix inverseOf(const Matrix& matrix) {
  const int n = static_cast<int>(matrix.size());
  Arena counter(nullptr);
  const SmallLU<double, dynamic> measured(counter, n);
  Row memory(counter.used() / sizeof(double));
  Arena arena(reinterpret_cast<char*>(memory.data()));
  SmallLU<double, dynamic> factors(arena, n);
  double largest = 0;
  for (int i = 0; i < n * n; ++i) {
    factors(i % n, i / n) = matrix[i / n][i % n];  // transposed, so that solves give rows
    largest = std::max(largest, std::abs(matrix[i / n][i % n]));
  }
  factors.factor();
  Matrix inverse(n, Row(n, 0.0));
  for (int i = 0; i < n; ++i) {
    inverse[i][i] = 1;
    factors.solve(inverse[i].data());
    for (const double entry : inverse[i]) {
      if (!(std::abs(entry) * largest < 1e8)) return {};
    }
  }
  return inverse;
}

namespace Tableaus {

Tableau gauss(int stages) { return collocation(quadratureNodes(stages, false), 2 * stages); }

Tableau radauIIA(int stages) {
  Tableau tableau = collocation(quadratureNodes(stages, true), 2 * stages - 1);
  // The estimate needs a real eigenvalue, which an odd number of stages gives. With more
  // than five, the guess of the stages is extrapolated too far.
  if (stages == 3 || stages == 5) tableau.estimateOrder = stages;
  return tableau;
}

Tableau discontinuousGalerkin(int degree, Quadrature quadrature) {
  const int s = degree + 1;
  Tableau tableau = quadrature == Quadrature::Radau ? radauIIA(s) : gauss(s);
  tableau.order = 2 * degree + 1;
  tableau.hasPolynomial = true;
  if (quadrature == Quadrature::Radau) return tableau;

  // Testing with l(i): sum_j (b(i) l(j)'(c(i)) + l(i)(0) l(j)(0)) (U(j) - u) = h b(i) f(U(i)).
  Matrix element(s, Row(s));
  for (int i = 0; i < s; ++i) {
    for (int j = 0; j < s; ++j) {
      element[i][j] = slopeAt(lagrangePolynomial(tableau.c, j), tableau.c[i]) +
                      lagrange(tableau.c, i, 0) * lagrange(tableau.c, j, 0) / tableau.b[i];
    }
  }
  tableau.a = inverseOf(element);
  return tableau;
}

}  // namespace Tableaus
}  // namespace TimeSchur::Details
