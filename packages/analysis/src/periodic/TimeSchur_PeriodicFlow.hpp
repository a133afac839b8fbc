#pragma once

#include "TimeSchur_PeriodicResult.hpp"
#include "periodic/TimeSchur_Shooting.hpp"

namespace TimeSchur::Details {

/// Finds a periodic solution from a rough guess, by Newton's method. Where that fails, the
/// transient runs on for ever more periods, and it tries again. Collective.
class PeriodicFlow {
 public:
  using Values = std::vector<double>;

  /// `flow` solves `model`. Both must outlive this.
  PeriodicFlow(PeriodicModel& model, Flow& flow) : model_(model), map_(model, flow) {}

  /// For the parameters `p`, less the period. Throws InvalidInput.
  PeriodicResult solve(const Values& p, const Values& guess);

  // At the solution, once there is one.

  /// What the flow takes to solve for one period of it.
  Flow::Request request() const { return map_.request(x_); }
  /// One more solve, which keeps its trajectory.
  Result trace();
  /// Makes it the shot of map(). Throws std::runtime_error if that solve fails.
  void linearize() { map_.linearizeAt(x_); }
  /// Whether the guess has picked it, by what is conserved.
  bool isOfFamily() const { return isOfFamily_; }
  PeriodMap& map() { return map_; }

  /// In the model's own parameters, less the period.
  ParametricSchedule schedule;
  Solver::Monitor monitor;

 private:
  /// From `x_`, which becomes the solution. Returns why there is none, or else an empty string.
  std::string searchWithPeriod(Shooting& shooting, PeriodicResult& result);
  // Of the solution `x_`, which is the map's shot.
  bool isNear(const Shot& guess) const;
  /// Whether the transient from `guess` plainly leads there.
  bool attracts(const Shot& guess);

  /// Whether the guess lies on an orbit of the family that `x_` belongs to, which it then becomes.
  bool closesAtGuess(Shooting& shooting);
  /// Steps `x` across that many periods. False if that fails.
  bool relax(Values& x, int periods);

  PeriodicModel& model_;
  PeriodMap map_;
  bool isOfFamily_ = false;
  Values x_;  // as Shot has it
};

}  // namespace TimeSchur::Details
