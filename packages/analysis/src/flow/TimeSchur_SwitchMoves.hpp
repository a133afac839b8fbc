#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "TimeSchur_Event.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// The events and the switch times of a model, for given parameters. Either may be empty.
struct ParametricSchedule {
  std::function<std::vector<Event>(const std::vector<double>& p)> events;
  std::function<std::vector<double>(const std::vector<double>& p)> switchTimes;
  /// Or else those that move with p are among the model's Conditions.
  bool movesSwitches = true;

  // Optional, to spare the work on all events for each parameter.
  std::function<Event(int k, const std::vector<double>& p)> event = nullptr;
  std::vector<std::vector<int>> parametersOfEvents = {};
};

/// The switches that chosen steps end on at one p, and their derivatives by differences.
struct SwitchMoves {
  using Values = std::vector<double>;

  SwitchMoves(const ParametricSchedule& schedule, const Values& p, const Settings& settings);

  bool isSwitch(double t) const;

  Values times;                                   ///< In order, within the span.
  std::vector<std::pair<double, Values>> moving;  ///< Those that move, with dt/dp.
  /// Where a moving switch meets another, or an end of the span, f does not tell whose jump is
  /// whose. This small change of p then parts them; otherwise it is empty.
  Values separatingShift;
};

}  // namespace TimeSchur::Details
