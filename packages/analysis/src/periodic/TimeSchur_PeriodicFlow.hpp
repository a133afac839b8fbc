#pragma once

#include "TimeSchur_PeriodicResult.hpp"
#include "periodic/TimeSchur_Floquet.hpp"
#include "periodic/TimeSchur_Shooting.hpp"

namespace TimeSchur::Details {

/// Finds a periodic solution from a rough guess. Newton's method takes full steps first and then
/// searches along them. If both fail, the transient runs on for ever more periods, and it tries
/// again. Collective.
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
  std::shared_ptr<const Trajectory> trajectory();
  /// Makes it the shot of map(). Throws std::runtime_error if that solve fails.
  void linearize();
  PeriodMap& map() { return map_; }

  /// In the model's own parameters, less the period.
  ParametricSchedule schedule;
  Solver::Monitor monitor;

 private:
  using Verdict = Shooting::Verdict;

  /// Each returns why it has found nothing; or else an empty string, and `x_` is the solution.
  std::string searchWithPeriod(Shooting& shooting);
  std::string searchForOrbit(Shooting& shooting);
  /// From `x_` on.
  Verdict converge(Shooting& shooting);
  /// Whether `verdict` ends the search although there is no solution.
  bool isFinal(Verdict verdict, const Shooting& shooting) const;
  std::string explain(Verdict verdict, const Shooting& shooting) const;

  /// Lets `transient` run for twice `periods` of its own, or at first for three, and sets `x_` to a
  /// point of it and the time that it takes to return there. False if it fails.
  bool followTransient(Values& transient, int periods, Shooting& shooting);
  /// From `start`, enlarged about its centre by `factor`.
  bool convergesFromOutside(const Shot& start, double factor, Shooting& shooting);
  void requireAutonomy(const Values& state) const;
  void reduceToLeastPeriod(Shooting& shooting);
  /// Each fills in `result`, or returns why the solution is none after all.
  std::string analyze(Shooting& shooting, PeriodicResult& result);
  std::string classify(const Floquet& floquet, PeriodicResult& result) const;

  PeriodicModel& model_;
  PeriodMap map_;
  Values x_;  // as Shot has it
};

}  // namespace TimeSchur::Details
