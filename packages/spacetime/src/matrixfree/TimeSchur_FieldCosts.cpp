#include "matrixfree/TimeSchur_FieldCosts.hpp"

#include <algorithm>

#include "model/TimeSchur_SchemeStepping.hpp"

namespace TimeSchur::Details {

int FieldCosts::fewestLanes() const {
  const double batch = fieldLanes * (space_.laneSolve + space_.laneEvaluation);
  return std::clamp(static_cast<int>(batch / solve()), 2, 4);
}

double FieldCosts::solves(Index segments) const {
  if (lanes() == 1 || segments < fewestLanes()) return static_cast<double>(segments) * solve();
  return static_cast<double>(divideUp(segments, fieldLanes) * fieldLanes) *
         (space_.laneSolve + space_.laneEvaluation);
}

double FieldCosts::sweep(Method method, const Sweep& sweep) const {
  const auto steps = static_cast<double>(sweep.end(0) - sweep.begin(0));
  return steps * solves(sweep.segments) *
         (method == Method::Predictor ? predictorScheme().stages : figures_.solvesPerStep);
}

// Each sweep comes with coarse steps, of which those of the last level follow each other.
double FieldCosts::window(const Hierarchy& hierarchy) const {
  constexpr double setUp = 10 * windowOverhead;  // with the small dense matrices
  const double own = solves(divideUp(hierarchy.elements(1), hierarchy.ranks())) *
                     static_cast<double>(hierarchy.span(1));
  const auto coarse = static_cast<double>(hierarchy.elements(hierarchy.levels() - 1));
  return figures_.sweeps * (own * figures_.solvesPerStep + coarse * solve()) + setUp +
         figures_.solvesPerWindow * solve() +
         figures_.factorizationsPerWindow * space_.factorization +
         figures_.sequentialShare * static_cast<double>(hierarchy.elements(0)) * step();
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
