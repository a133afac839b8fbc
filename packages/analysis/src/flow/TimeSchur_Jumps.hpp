#pragma once

#include <map>

#include "flow/TimeSchur_StepLog.hpp"
#include "flow/TimeSchur_SwitchMoves.hpp"
#include "sparse/TimeSchur_SparseMatrix.hpp"

namespace TimeSchur::Details {

/// The derivative of what fires at one point. The time of each firing moves by its own dt:
///   dt = c du + e dp,   du = R du + sum of v dt + P dp.
/// The point itself moves with the last.
struct Jump {
  struct Move {
    std::vector<double> timeByState;      ///< c
    std::vector<double> timeByParameter;  ///< e
    std::vector<double> byTime;           ///< v
  };

  /// For each column of `tangents`; sets the shift of the point.
  void forward(double* tangents, int columns, const ParameterMoves& parameters,
               double* shifts) const;
  /// Its transpose, for one column. `dot` is the inner product of whole states.
  using Dot = std::function<double(const std::vector<double>&, const std::vector<double>&)>;
  void backward(double* adjoint, double shift, const Dot& dot, double* gradient) const;

  std::vector<Move> moves;           ///< At least one.
  std::vector<Triplet> byState;      ///< R - I
  std::vector<Triplet> byParameter;  ///< P
};

/// Differentiates events and switches at one p. Their functions are black boxes, and so is a step's
/// dependence on its times, so all of these derivatives are differences, good to about 1e-8.
class Jumps {
 public:
  /// `step` has one lane. The last two must outlive this.
  Jumps(const ParametricSchedule& schedule, const std::vector<double>& p, const Settings& settings,
        const StepLog& stepLog, StepLinearization& step);

  const SwitchMoves& switches() const { return switches_; }
  /// Adds, to the `firings` of events, the switches in (from, to] that move with p.
  std::vector<Firing> withSwitches(std::vector<Firing> firings, double from, double to) const;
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
  using Events = std::vector<Event>;

  /// The derivatives of `f` by parameter `j`.
  Values byParameter(std::size_t j, const std::function<Values(const Events&)>& f) const;
  /// Of a firing at a listed time.
  Values timeByParameter(const Firing& firing) const;
  /// Its c and e. `arrival` is du/dt before the point.
  Jump::Move moveOf(const Firing& firing, Index point, const Values& u,
                    const Values& arrival) const;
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
  std::function<Events(const Values&)> eventsAt_;
  Values p_;
  Events events_;
  mutable std::map<std::pair<std::size_t, double>, Events> movedEvents_;  // by parameter and value
  double initialTime_;
  SwitchMoves switches_;
};

}  // namespace TimeSchur::Details
