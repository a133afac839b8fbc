#pragma once

#include <vector>

#include "TimeSchur_Event.hpp"
#include "grid/TimeSchur_Switches.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

class Conditions;
class TimeModel;

/// Throws InvalidInput if there are `events` and `model` cannot step to their times.
void requireEventsAllowed(const std::vector<Event>& events, const TimeModel& model);

/// One for each reset of `conditions`, which may be null.
std::vector<Event> resetsOf(const std::shared_ptr<const Conditions>& conditions);

/// What interrupts the steps of a solve: switches in time, and events. All is in the solver's time,
/// which always increases.
class Schedule {
 public:
  /// Each takes the user's times, and throws InvalidInput.
  void setSwitchTimes(const std::vector<double>& times, const Settings& settings);
  void setEvents(std::vector<Event> events, const Settings& settings);

  Switches switches() const {
    return {switchTimes_.data(), static_cast<Index>(switchTimes_.size())};
  }
  bool hasSwitches() const { return switchTimes_.size() > 0; }
  const std::vector<Event>& events() const { return events_; }
  double initialTime() const { return initialTime_; }
  double latestTime() const { return latestTime_; }
  bool watchesState() const;
  bool resetsState() const;

  /// The first time from `t` on at which `event` is due; infinite if there is none.
  double nextTime(const Event& event, double t) const;
  /// The same for any event.
  double nextTime(double t) const;

 private:
  Array switchTimes_;
  std::vector<Event> events_;
  double initialTime_ = 0;
  double latestTime_ = 0;  // from here on a time is the final one but for round-off
};

}  // namespace TimeSchur::Details
