#pragma once

#include <functional>
#include <vector>

#include "flow/TimeSchur_Jump.hpp"
#include "marching/TimeSchur_TrajectoryData.hpp"
#include "steps/TimeSchur_StepStart.hpp"

namespace TimeSchur::Details {

/// Where a solution crosses the surface g(t, u, p) = 0 of a condition, its slope jumps from f- to
/// f+. The crossing moves by dt = -(dg/du du + dg/dp dp) / (dg/dt + dg/du f-), which changes the
/// state by (f- - f+) dt.
class Saltation {
 public:
  using Values = std::vector<double>;

  /// `start` has conditions. Both must outlive this.
  Saltation(const StepStart& start, const Settings& settings)
      : start_(start), conditions_(*start.conditions()), settings_(settings) {}

  /// The times of the points of `window` at which the solution crosses a surface; windows come in
  /// order. reset(t, state) applies what fires at t, and says whether anything does. Collective.
  Values crossingsIn(const TrajectoryData& window,
                     const std::function<bool(double, Values&)>& reset);

  /// One for each surface that is crossed at time `t` and the state `u`, by the step from
  /// `earlier` at time `from`. The initial point has from = t.
  std::vector<Jump::Move> movesAt(double from, Values earlier, double t, const Values& u) const;

 private:
  Values modesFrom(double t, Values state) const;
  Values modesBefore(double t, const Values& u) const;
  std::vector<Jump::Move> moves(double t, double stepSize, Values u, Values modes,
                                Values after) const;

  const StepStart& start_;
  const Conditions& conditions_;
  const Settings& settings_;
  bool isOneSided_ = false;
  Values lastModes_;  // of the step from the end of the last window
};

}  // namespace TimeSchur::Details
