#include "field/TimeSchur_LinearCuts.hpp"

#include <algorithm>
#include <utility>

#include "matrixfree/TimeSchur_CoarseCycle.hpp"
#include "stepping/TimeSchur_FieldNewton.hpp"

namespace TimeSchur::Details {

// A start-up, the steps of a uniform grid, and a last shorter one.
bool LinearCuts::hasFewRuns() const {
  bool few = true;
  for (Index s = 0; few && s < tangents_.subdomains().segments; ++s)
    few = tangents_.runsOf(s).size() <= 3;
  return tangents_.cuts().comm().all(few);
}

// Whether |G g - Phi g| <= 0.15 max(|g|, |Phi g|) for the coarse step G, on each rank's first
// subdomain.
bool LinearCuts::coarseStepServes(const PointValues& g) const {
  constexpr double mostError = 0.15;  // no measurement on record; ten such sweeps would leave 6e-9
  const Level& cuts = tangents_.cuts();
  double error = 0;
  Work work;
  if (cuts.localElements() > 0) {
    const Index k = cuts.firstEnd();
    std::vector<double> fine(g.at(k), g.at(k + 1)), coarse = fine;
    const auto sizeOf = [&](const double* v) { return laneNorms(cuts.comm(), v, g.width(), 1)[0]; };
    work += tangents_.cross(0, fine.data(), 1);
    work += tangents_.coarseStep(cuts, k, coarse.data(), false);
    for (int i = 0; i < g.width(); ++i) coarse[i] -= fine[i];
    error =
        sizeOf(coarse.data()) <= mostError * std::max(sizeOf(g.at(k)), sizeOf(fine.data())) ? 0 : 1;
  }
  tangents_.ledger().addShared({work});
  return cuts.comm().max(error) == 0;
}

LinearCuts::Way LinearCuts::chooseAnother(const PointValues& g, bool mayStepSequentially) {
  constexpr double krylovSweeps = 10;  // with coarse steps; no measurement on record
  const Communicator& comm = tangents_.cuts().comm();
  const FieldCosts& costs = tangents_.model().costs();
  const Sweep& own = tangents_.subdomains();
  const double sequential = static_cast<double>(tangents_.steps().lastPoint()) * costs.step();
  const double sweep = comm.max(own.segments > 0 ? costs.sweep(Method::Stepper, own) : 0);
  if (hasFewRuns()) {
    const double share = static_cast<double>(tangents_.steps().localElements()) /
                         static_cast<double>(tangents_.steps().lastPoint());
    if (auto fitted = ChebyshevPropagator::fit(
            tangents_, share * (sequential - (mayStepSequentially ? sweep : 0))))
      chebyshev_.emplace(std::move(*fitted));
    if (comm.all(static_cast<bool>(chebyshev_))) return Way::Chebyshev;
  }
  if (mayStepSequentially && krylovSweeps * sweep > sequential) throw SequentialIsFaster();
  if (coarseStepServes(g)) return Way::Krylov;
  if (mayStepSequentially) throw SequentialIsFaster();
  return Way::Steps;
}

std::optional<ReducedSolution> LinearCuts::solve(const PointValues& g) {
  const Settings& settings = tangents_.model().settings();
  const bool mayStepSequentially = std::exchange(isFirst_, false) && !settings.errorControl &&
                                   settings.nonlinear.strategy == Strategy::Automatic &&
                                   settings.reasonToIterate.empty() &&
                                   settings.nonlinear.adaptsWindows;
  if (way_ == Way::Reduced) {
    if (hasFewRuns()) {
      ReducedMaps reduced(tangents_);
      if (auto solution = solveByProjection(tangents_, reduced, g)) return solution;
    }
    way_ = chooseAnother(g, mayStepSequentially);
  }
  if (way_ == Way::Krylov) return std::nullopt;

  const Level& cuts = tangents_.cuts();
  const PointValues x = g.sameShape();
  const auto across = [&](Index k, double* state) {
    const Index subdomain = k - cuts.firstEnd();
    return way_ == Way::Chebyshev ? chebyshev_->cross(subdomain, state)
                                  : tangents_.cross(subdomain, state, 1);
  };
  substituteThrough(cuts, across, tangents_.ledger(), g, x, Direction::Forward);
  return ReducedSolution{x, true};
}

}  // namespace TimeSchur::Details
