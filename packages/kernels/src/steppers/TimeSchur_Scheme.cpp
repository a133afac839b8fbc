#include "steppers/TimeSchur_Scheme.hpp"

#include <algorithm>
#include <cmath>

#include "steppers/TimeSchur_Collocation.hpp"

namespace TimeSchur::Details {
namespace {

void setDiagonalWeights(const Tableau& tableau, Scheme& scheme) {
  scheme.isInvertible = !scheme.hasExplicitStage();
  for (int j = 0; j < scheme.stages; ++j) {
    const double diagonal = tableau.a[j][j] != 0 ? tableau.a[j][j] : 1;
    for (int i = j + 1; i < scheme.stages; ++i) scheme.weights[i][j] = tableau.a[i][j] / diagonal;
    scheme.weights[scheme.stages][j] = tableau.b[j] / diagonal;
  }
}

/// The step ends at u + b' inv(a) (U - u). If a is singular, its end becomes one more stage.
void setCoupledWeights(const Tableau& tableau, Scheme& scheme) {
  const int s = scheme.stages;
  const std::vector<std::vector<double>> inverse = inverseOf(tableau.a);
  scheme.isInvertible = !inverse.empty();
  if (scheme.isInvertible) {
    for (int j = 0; j < s; ++j) {
      for (int i = 0; i < s; ++i) scheme.weights[s][j] += tableau.b[i] * inverse[i][j];
    }
  } else if (!scheme.endsOnLastStage) {
    std::copy(tableau.b.begin(), tableau.b.end(), scheme.a[s]);
    scheme.c[s] = 1;
    scheme.stages = s + 1;
    scheme.endsOnLastStage = true;
  }
  if (scheme.endsOnLastStage) {
    std::fill_n(scheme.weights[scheme.stages], scheme.stages, 0.0);
    scheme.weights[scheme.stages][scheme.stages - 1] = 1;
  }
}

}  // namespace

bool Tableau::isZeroFrom(int diagonal) const {
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = i + diagonal; j < a.size(); ++j) {
      if (a[i][j] != 0) return false;
    }
  }
  return true;
}

Scheme Scheme::rungeKutta(const Tableau& tableau) {
  Scheme scheme;
  scheme.order = tableau.order;
  scheme.stages = static_cast<int>(tableau.b.size());
  scheme.endsOnLastStage = tableau.a.back() == tableau.b && tableau.b.back() != 0;
  scheme.hasPolynomial = tableau.hasPolynomial;
  scheme.estimateOrder = tableau.estimateOrder;
  scheme.hasRoughEstimate = !tableau.roughEstimate.empty();
  std::copy(tableau.estimate.begin(), tableau.estimate.end(), scheme.estimate);
  std::copy(tableau.roughEstimate.begin(), tableau.roughEstimate.end(), scheme.roughEstimate);
  for (int i = 0; i < scheme.stages; ++i) {
    scheme.c[i] = tableau.c[i];
    std::copy(tableau.a[i].begin(), tableau.a[i].end(), scheme.a[i]);
  }
  if (tableau.isZeroFrom(1)) {
    setDiagonalWeights(tableau, scheme);
  } else {
    scheme.family = Family::Coupled;
    setCoupledWeights(tableau, scheme);
  }
  return scheme;
}

Scheme Scheme::bdf(int order) {
  Scheme scheme = rungeKutta(Tableaus::radauIIA(1));
  if (order > 1) scheme.family = Family::Multistep;
  scheme.order = scheme.history = order;
  return scheme;
}

const Scheme& Scheme::oneStep() const {
  // A few steps with errors of order 6 keep the order of every BDF, and its L-stability.
  static const Scheme radau = rungeKutta(Tableaus::radauIIA(3));
  return family == Family::Multistep ? radau : *this;
}

const Scheme& Scheme::forStep(Index step) const {
  if (step >= history - 1) return *this;
  return starter != nullptr ? *starter : oneStep();
}

bool Scheme::solvesConstraints() const {
  return endsOnLastStage && isInvertible && forStep(0).isInvertible;
}

Scheme Scheme::polynomialAt(double fraction) const {
  Scheme scheme = *this;
  scheme.endsOnLastStage = false;
  for (int j = 0; j < stages; ++j) {
    scheme.weights[stages][j] = lagrange({c, c + stages}, j, fraction);
  }
  return scheme;
}

void pushHistory(const double* latest, int size, int history, double* state) {
  const Index width = Index{history} * size;
  std::copy_backward(state, state + width - size, state + width);
  std::copy_n(latest, size, state);
}

}  // namespace TimeSchur::Details
