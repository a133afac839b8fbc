#include "TimeSchur_Scheme.hpp"

namespace TimeSchur::Details {

Scheme Scheme::rungeKutta(const Tableau& tableau) {
  Scheme scheme;
  scheme.order = tableau.order;
  scheme.stages = static_cast<int>(tableau.b.size());
  scheme.endsOnLastStage = tableau.a.back() == tableau.b && tableau.b.back() != 0;
  for (int j = 0; j < scheme.stages; ++j) {
    const double diagonal = tableau.a[j][j] != 0 ? tableau.a[j][j] : 1;
    scheme.c[j] = tableau.c[j];
    for (int i = 0; i < scheme.stages; ++i) scheme.a[i][j] = tableau.a[i][j];
    for (int i = j + 1; i < scheme.stages; ++i) scheme.weights[i][j] = tableau.a[i][j] / diagonal;
    scheme.weights[scheme.stages][j] = tableau.b[j] / diagonal;
  }
  return scheme;
}

bool Scheme::hasExplicitStage() const {
  for (int i = 0; i < stages; ++i) {
    if (a[i][i] == 0) return true;
  }
  return false;
}

}  // namespace TimeSchur::Details
