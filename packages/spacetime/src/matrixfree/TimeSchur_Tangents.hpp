#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include "matrixfree/TimeSchur_SolverInTime.hpp"
#include "model/TimeSchur_Integrator.hpp"
#include "schur/TimeSchur_LinearSystem.hpp"

namespace TimeSchur::Details {

struct ReducedSolution {
  PointValues x;
  bool isAccurate;  ///< To about round-off; or else to a few digits.
};

/// One rank's steps, and its coarse steps, linearized around one iterate: all that the matrix-free
/// systems know of a model. Calls are collective in space only, unless they say otherwise, and do
/// not throw: what fails gives NaN. The caller enters the work that they return in the ledger.
class Tangents {
 public:
  /// May read or change the state at local point k of level 0.
  using Visit = std::function<void(Index k, double* state)>;

  /// `solver` must outlive this.
  Tangents(const Integrator& integrator, Window window, const SolverInTime& solver)
      : window_(std::move(window)),
        cuts_(window_.steps.at(1)),
        subdomains_(window_.sweepAcross(cuts_)),
        width_(integrator.traits().width()),
        solver_(solver),
        norm_(integrator.model().norm()),
        ledger_(integrator.ledger()) {}
  virtual ~Tangents() = default;

  const Window& window() const { return window_; }
  const Level& steps() const { return window_.steps; }
  const Level& cuts() const { return cuts_; }
  /// Segment s is the subdomain that ends on local cut cuts().firstEnd() + s.
  const Sweep& subdomains() const { return subdomains_; }
  /// This rank's entries of a state.
  int width() const { return width_; }
  const SolverInTime& solver() const { return solver_; }
  const Norm& norm() const { return norm_; }
  WorkLedger& ledger() const { return *ledger_; }

  /// Carries a state for each subdomain across it. `visit`, unless empty, is called after each
  /// step, or before it if transposed.
  virtual SweepWork sweep(double* states, bool transposed, const Visit& visit) const = 0;
  /// Carries `columns` states across one subdomain.
  virtual Work cross(Index subdomain, double* states, int columns) const = 0;
  /// Multiplies the state of each local step by that step's Phi alone.
  virtual SweepWork applySteps(double* states, bool transposed) const = 0;
  /// Carries `state` across the element that ends on local point k of `level`, in one coarse step.
  virtual Work coarseStep(const Level& level, Index k, double* state, bool transposed) const = 0;
  /// Whether two subdomains are known to have the same map.
  virtual bool areAlike(Index /*subdomain*/, Index /*other*/) const { return false; }
  /// About the solution of x(j) = Phi(j) x(j - 1) + g(j) on the cuts, if the model has a way to it
  /// that takes no sweep. Collective in time too, and enters its own work. It may throw on all
  /// ranks, to give up the window.
  virtual std::optional<ReducedSolution> solveReduced(const PointValues& /*g*/) const {
    return std::nullopt;
  }

 private:
  Window window_;
  Level cuts_;
  Sweep subdomains_;
  int width_;
  const SolverInTime& solver_;
  const Norm& norm_;
  std::shared_ptr<WorkLedger> ledger_;
};

}  // namespace TimeSchur::Details
