#pragma once

#include "nonlinear/TimeSchur_NonlinearProblem.hpp"
#include "periodic/TimeSchur_CyclicSchur.hpp"

namespace TimeSchur::Details {

/// Newton's method on Phi(u, T) = u, by NOX. All is collective.
class Shooting : private NonlinearProblem {
 public:
  using Values = std::vector<double>;

  enum class Verdict {
    Converged,
    /// Errors are amplified so much that the tolerance does not determine the solution.
    Undetermined,
    NotIsolated,  ///< I - M is singular and Phi(u) = u: a family of solutions.
    Drifts,       ///< I - M is singular and Phi(u) differs from u.
    Equilibrium,  ///< Of an autonomous model.
    Stalled,
  };

  /// `map` must outlive this.
  explicit Shooting(PeriodMap& map) : map_(map), model_(map.model()) {}

  PeriodMap& map() const { return map_; }

  /// Iterates from `x`, as Shot has it: with full steps, and if they stall with a line search. `x`
  /// becomes the solution, or the best iterate. The verdict is never Undetermined.
  Verdict converge(Values& x);
  /// For the user; empty if it has converged.
  std::string explain(Verdict verdict) const;

  /// An estimate of |inv(I - M)| at the last iterate.
  double amplification() const { return update_.amplification; }
  /// The error that a solution may be left with.
  double mostError() const { return std::max(1e-3, 10 * model_.askedTolerance()); }
  /// Beyond this, I - M is singular for all that the tangents of the shot can tell.
  double singularAmplification() const;
  double mostAmplification() const {
    return std::min(mostError() / model_.tolerance(), singularAmplification());
  }

  bool isOutOfIterations() const { return iterations >= model_.periodic().maximumIterations; }

  /// An orbit that is a million times smaller than these ranges is an equilibrium.
  Values referenceRanges;
  /// The guess, or a later period of its transient. It fixes what is conserved.
  Shot anchor;
  /// Whether the solution is one of a family, which a large model must be told.
  bool conserves = false;
  int iterations = 0;
  std::vector<Iterate> history;

 private:
  class Test;

  Index givenPoints() const override { return 0; }
  void evaluate(Trial& trial) override;
  void findUpdate(Trial& trial) override;

  /// One run of NOX.
  Verdict run(Values& x, bool searchesLine);
  /// The same until the tolerance determines the solution, or none can.
  Verdict runAndTighten(Values& x, bool searchesLine);
  /// Nothing if the iteration goes on.
  std::optional<Verdict> judge(Trial& trial, int iteration);
  /// `change` is the relative size of the update.
  bool meetsTolerance(const Shot& shot, double change, double lastResidual) const;
  /// Whether `x` has the totals of the anchor.
  bool keepsTotals(const Values& x) const;
  bool isWithinNoise(const Shot& shot) const;
  Verdict verdictOnStall(const Shot& shot) const;
  bool isAtRest(const Shot& shot) const;
  /// Whether the iterates have stopped improving; notes the best.
  bool hasStalled(const Shot& shot);
  double relativeSize(const Values& change, const Values& weights) const;

  PeriodMap& map_;
  PeriodicModel& model_;
  // Of one run.
  Shot first_, best_, last_;
  Values largestWeights_;
  int setbacks_ = 0;
  bool trustsPreconditioner_ = false;
  double residual_ = HUGE_VAL;
  CyclicSolution update_;
};

}  // namespace TimeSchur::Details
