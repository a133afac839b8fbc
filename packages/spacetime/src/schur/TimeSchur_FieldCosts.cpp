#include "schur/TimeSchur_FieldCosts.hpp"

#include "model/TimeSchur_SchemeStepping.hpp"

namespace TimeSchur::Details {

double FieldCosts::sweep(Method method, const Sweep& sweep) const {
  const auto steps = static_cast<double>(sweep.segments * (sweep.end(0) - sweep.begin(0)));
  return steps * (method == Method::Predictor ? predictorScheme().stages * solve() : step());
}

// Each sweep comes with coarse steps, of which those of the last level follow each other.
double FieldCosts::window(const Hierarchy& hierarchy) const {
  const Index own = divideUp(hierarchy.elements(1), hierarchy.ranks()) * hierarchy.span(1);
  const Index coarse = hierarchy.elements(hierarchy.levels() - 1);
  return figures_.sweeps *
         (static_cast<double>(own) * step() + static_cast<double>(coarse) * solve());
}

// A window pays for its own coarse factorizations and iterations, so only memory limits it.
Limits FieldCosts::limits() const {
  const auto n = static_cast<double>(figures_.largestPart);
  Limits limits;
  limits.memory = 1 << 26;
  limits.perState = n;
  limits.perStep = 64 + figures_.vectorsPerStep * n;
  limits.perPoint = 8 * figures_.history * n;
  return limits;
}

}  // namespace TimeSchur::Details
