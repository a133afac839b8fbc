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
    Equilibrium,  ///< Of an autonomous model.
    Stalled,
  };

  /// `map` must outlive this.
  explicit Shooting(PeriodMap& map) : map_(map), model_(map.model()) {}

  /// Iterates from `x`, as Shot has it. That becomes the solution, or if it stalls the best
  /// iterate.
  Verdict run(Values& x, bool searchesLine);

  /// Those of the last iterate.
  double residual() const { return residual_; }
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
  int iterations = 0;
  std::vector<Iterate> history;

 private:
  class Test;

  Index givenPoints() const override { return 0; }
  void evaluate(Trial& trial) override;
  void findUpdate(Trial& trial) override;

  /// Nothing if the iteration goes on.
  std::optional<Verdict> judge(Trial& trial, int iteration);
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
  double residual_ = HUGE_VAL;
  CyclicSolution update_;
};

}  // namespace TimeSchur::Details
