#include "periodic/TimeSchur_PeriodicSchedule.hpp"

#include <algorithm>

#include "TimeSchur_InvalidInput.hpp"
#include "grid/TimeSchur_Switches.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {

std::vector<Event> periodicEvents(std::vector<Event> events, const PeriodicModel& model) {
  if (!events.empty() && model.comm().sizeInSpace() > 1)
    throw InvalidInput("A periodic solution with events needs the whole state on each rank.");
  const double start = model.initialTime(), period = model.askedSpan();
  const double margin = Switches::margin(std::abs(start) + std::abs(start + period));
  for (Event& event : events) {
    const std::string name = text("The event \"", event.name, "\" ");
    if (model.periodic().isAutonomous && !event.when) {
      throw InvalidInput(name + R"(fires at given times, so the period is not "Unknown". )" +
                         R"(Set "Periodic/Period" to "Time Span".)");
    }
    // A list that has both ends of the period means one firing by them.
    const bool hasStart = std::count(event.times.begin(), event.times.end(), start) > 0;
    for (double& t : event.times)
      t = !hasStart && std::abs(t - start - period) <= margin ? start : t;
    if (!(event.every > 0) || event.when || !event.times.empty()) continue;
    const double count = std::round(period / event.every);
    if (std::abs(count * event.every - period) > 1e-9 * period || count > 1e7) {
      throw InvalidInput(text(name, "fires every ", event.every, ", which does not divide the ",
                              "period, ", period, ". Make the time span a multiple of it."));
    }
    for (int k = 0; k < count; ++k) event.times.push_back(start + k * period / count);
    event.every = 0;
  }
  return events;
}

ParametricSchedule periodicSchedule(const ParametricSchedule& schedule,
                                    const PeriodicModel& model) {
  using Values = std::vector<double>;
  ParametricSchedule own = schedule;
  if (schedule.events) {
    own.events = [events = schedule.events, &model](const Values& p) {
      return periodicEvents(events(model.withoutPeriod(p)), model);
    };
  }
  if (schedule.event) {
    own.event = [event = schedule.event, &model](int k, const Values& p) {
      return periodicEvents({event(k, model.withoutPeriod(p))}, model).front();
    };
  }
  if (model.periodic().isAutonomous) own.switchTimes = nullptr;
  return own;
}

}  // namespace TimeSchur::Details
