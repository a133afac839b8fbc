#pragma once

#include <map>

#include "flow/TimeSchur_Saltation.hpp"
#include "flow/TimeSchur_StepLog.hpp"
#include "flow/TimeSchur_SwitchMoves.hpp"
#include "sparse/TimeSchur_SparseMatrix.hpp"

namespace TimeSchur::Details {

/// Differentiates what interrupts the steps at one p. Crossings of conditions are exact. The
/// functions of events and listed switches are black boxes, and so is a step's dependence on its
/// times, so those derivatives are differences, good to about 1e-8.
class Jumps {
 public:
  /// `step` has one lane. The last two must outlive this.
  Jumps(const ParametricSchedule& schedule, const std::vector<double>& p, const Settings& settings,
        const StepLog& stepLog, StepLinearization& step);

  Jumps(const Jumps&) = delete;
  Jumps& operator=(const Jumps&) = delete;

  const SwitchMoves& switches() const { return switches_; }
  /// Adds, to the `firings` of the events in `window`, its crossings and the switches that move
  /// with p. Windows come in order. Collective.
  std::vector<Firing> withSwitches(std::vector<Firing> firings, const TrajectoryData& window);
  bool moves(const Firing& firing) const;

  /// Applies the resets of `point`, if it has any, to `u`.
  void reset(Index point, double* u) const;
  /// `u` is the state at `point`, before its resets. `earlier` is that of the point before, after
  /// its own.
  Jump at(Index point, const double* u, const double* earlier) const;
  /// The derivative by its start time of the step from `u` to the time `to`, in place of `step`.
  std::vector<double> drift(Index step, double to, const double* u) const;

 private:
  using Values = std::vector<double>;
  using EventOf = std::function<const Event&(int k)>;

  /// The parameters that the events of some firings may depend on.
  std::vector<int> parametersOf(const Firing* first, const Firing* end) const;
  const Event& movedEvent(int k, int j, double value) const;
  /// The derivatives of `f` by parameter `j`.
  Values byParameter(int j, const std::function<Values(const EventOf&)>& f) const;
  /// Of a firing at a listed time.
  Values timeByParameter(const Firing& firing) const;
  /// Its c and e. `arrival` is du/dt before the point.
  Jump::Move moveOf(const Firing& firing, Index point, const Values& u, const double* earlier,
                    const Values& arrival) const;
  std::vector<Jump::Move> crossingsAt(Index point, const Values& u, const double* earlier) const;
  std::vector<Jump::Move> movesAt(Index point, const Values& u, const double* earlier) const;

  double timeResolution(Index step) const;
  /// The derivative of the end of a step from `from` to `to`, as those move by `atStart` and
  /// -`atEnd`.
  Values byShortening(Index step, double from, double to, const double* u, double atStart,
                      double atEnd) const;
  /// du/dt at the state `u`, just before `point`.
  Values slopeBefore(Index point, const Values& u) const;

  const StepLog& stepLog_;
  StepLinearization& step_;
  ParametricSchedule schedule_;
  Values p_;
  std::vector<Event> events_;
  EventOf eventOf_;
  mutable std::map<std::tuple<int, int, double>, Event> movedEvents_;
  std::optional<Saltation> saltation_;
  double initialTime_;
  SwitchMoves switches_;
};

}  // namespace TimeSchur::Details
