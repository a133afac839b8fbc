#pragma once

#include <functional>
#include <optional>

#include "flow/TimeSchur_Itinerary.hpp"
#include "sparse/TimeSchur_SparseMatrix.hpp"

namespace TimeSchur::Details {

/// The events and the switch times of a model, for given parameters. Either may be empty.
struct ParametricSchedule {
  std::function<std::vector<Event>(const std::vector<double>& p)> events;
  std::function<std::vector<double>(const std::vector<double>& p)> switchTimes;
  /// The parameters on which the switch times may depend; all, if there is no list.
  std::optional<std::vector<int>> movesSwitches = std::nullopt;
};

/// The derivative of what fires at one point, whose time moves by dt:
///   dt = c du + e dp,   du = R du + v dt + P dp.
struct Jump {
  /// For each column of `tangents`; sets its shift dt.
  void forward(double* tangents, int columns, const ParameterMoves& moves, double* shifts) const;
  /// Its transpose, for one column.
  void backward(double* adjoint, double shift, double* gradient) const;

  std::vector<double> timeByState;      ///< c
  std::vector<double> timeByParameter;  ///< e
  std::vector<double> byTime;           ///< v
  std::vector<Triplet> byState;         ///< R - I
  std::vector<Triplet> byParameter;     ///< P
};

/// Differentiates events and switches at one p. Their functions are black boxes, and so is a step's
/// dependence on its times, so all of these derivatives are differences, good to about 1e-8.
class Jumps {
 public:
  /// `step` has one lane. The last two must outlive this.
  Jumps(const ParametricSchedule& schedule, const std::vector<double>& p, const Settings& settings,
        const Itinerary& itinerary, StepLinearization& step);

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
  struct Moved {
    double by;
    std::vector<Event> up, down;
  };

  void reset(const std::vector<Event>& events, const std::vector<Firing>& firings, double t,
             double* u) const;
  /// Of a firing at a listed time.
  Values timeByParameter(const Firing& firing) const;
  double timeResolution(Index step) const;
  /// The derivative of a step's end as its start time moves by `atStart`, and its end by `atEnd`.
  Values byShortening(Index step, double to, const double* u, double atStart, double atEnd) const;

  const Itinerary& itinerary_;
  StepLinearization& step_;
  std::vector<Event> events_;
  std::vector<Moved> moved_;  // for each parameter
  double initialTime_;
  std::vector<std::pair<double, Values>> switches_;  // those that move, and by how much
};

}  // namespace TimeSchur::Details
