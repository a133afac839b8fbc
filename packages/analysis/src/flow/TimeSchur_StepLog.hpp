#pragma once

#include <functional>
#include <limits>
#include <map>
#include <set>

#include "marching/TimeSchur_Progress.hpp"
#include "steps/TimeSchur_StepLinearization.hpp"

namespace TimeSchur::Details {

/// The steps that a solve has taken, without their states. The same on every rank.
class StepLog {
 public:
  /// Whether the time of a firing depends on the state or the parameters.
  using Moves = std::function<bool(const Firing&)>;

  /// In place of an event, for the crossing of a condition. It follows the events at its time.
  static constexpr int crossing = std::numeric_limits<int>::min();

  explicit StepLog(const Settings& settings) : settings_(settings) {}

  /// `firings` have increasing times.
  void append(const TrajectoryData& window, const std::vector<Firing>& firings, const Moves& moves);
  /// Frees what lies before the last window's first step but one.
  void dropOldWindows();

  Index lastPoint() const { return windows_.back().lastPoint; }
  int history() const { return settings_.stepper.scheme.history; }
  double time(Index point) const { return windowOf(point - 1).grid.time(point); }
  /// Near `step`, as a scale of time.
  double meanStepSize(Index step) const;

  StepRule rule(Index step) const;
  Clock<double> clock(Index step) const;
  /// The clocks of `count` steps of one window.
  void clocks(Index first, Index count, Clock<double>* result) const;
  /// A one-step method in place of `step`, from and to other times.
  std::pair<StepRule, Clock<double>> between(Index step, double from, double to) const;

  /// What fires at `point`, before the step from it; null if nothing does.
  const std::vector<Firing>* firingsAt(Index point) const;
  /// Whether that is a crossing alone, which does not move the point.
  bool onlyCrosses(Index point) const {
    const std::vector<Firing>* all = firingsAt(point);
    return all != nullptr && all->size() == 1 && all->front().event == crossing;
  }

  /// Whether `step` starts at a time that moves with a firing, and ends at one that does not.
  bool drifts(Index step) const { return drifting_.count(step) > 0; }
  /// The steps from `step` up to this one have one rule but for their size, no firing after the
  /// first and no drift, unless there is only one.
  Index endOfRun(Index step) const;

  /// The step that ends at or after `t`, and whether it ends there but for round-off. The step is
  /// -1 at the initial time, and lastPoint() beyond the end.
  std::pair<Index, bool> stepTo(double t) const;

 private:
  struct Window {
    TimeGrid grid;
    Index firstPoint;
    Index lastPoint;
    std::vector<MethodChange> methods;
    bool isOneSided;
  };

  const Window& windowOf(Index step) const;
  const Scheme& schemeOf(Index step) const;

  const Settings& settings_;
  std::vector<Window> windows_;
  std::map<Index, std::vector<Firing>> firings_;
  std::set<Index> moving_;  // points
  std::set<Index> drifting_;
};

}  // namespace TimeSchur::Details
