#include "model/TimeSchur_Schedule.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "TimeSchur_InvalidInput.hpp"
#include "model/TimeSchur_TimeModel.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

std::vector<double> inSolverOrder(std::vector<double> times, const Settings& settings,
                                  const std::string& what) {
  for (double& t : times) {
    if (!isFinite(t)) throw InvalidInput(text(what, " include ", t, "; they must be finite."));
    t = settings.signedTime(t);
  }
  if (!std::is_sorted(times.begin(), times.end())) std::sort(times.begin(), times.end());
  return times;
}

void check(const Event& event, const Settings& settings) {
  const std::string start = text("The event \"", event.name, "\" ");
  if ((event.when ? 1 : 0) + (event.times.empty() ? 0 : 1) + (event.every != 0 ? 1 : 0) != 1)
    throw InvalidInput(start + R"(needs exactly one of "When", "Times" and "Every".)");
  const double resolution = 1e6 * Switches::margin(std::max(std::abs(settings.grid.time(0)),
                                                            std::abs(settings.finalTime())));
  if (event.every != 0 && !(event.every > resolution && isFinite(event.every)))
    throw InvalidInput(
        text(start, "has \"Every\" ", event.every, "; give an interval above ", resolution, "."));
  if (settings.stepper.scheme.history > 1) {
    throw InvalidInput(text(start, "needs a one-step method, and \"", settings.stepper.name,
                            "\" is not one. Take \"Radau IIA\", for example."));
  }
}

}  // namespace

void requireEventsAllowed(const std::vector<Event>& events, const TimeModel& model) {
  if (!events.empty() && model.errorModel() == nullptr)
    throw InvalidInput("A step function cannot have events. Handle them within its step.");
}

std::vector<Event> resetsOf(const std::shared_ptr<const Conditions>& conditions) {
  std::vector<Event> events;
  for (int k = 0; conditions && k < conditions->resets(); ++k) {
    events.push_back({conditions->nameOf(k),
                      [=](double t, const double* u) { return conditions->trigger(k, t, u); },
                      Event::Direction::Falling});
    events.back().set = [=](double t, double* u) { conditions->reset(k, t, u); };
  }
  return events;
}

void Schedule::setSwitchTimes(const std::vector<double>& times, const Settings& settings) {
  if (!settings.errorControl) return;
  std::vector<double> ordered = inSolverOrder(times, settings, "The switch times");
  ordered.erase(std::unique(ordered.begin(), ordered.end()), ordered.end());
  switchTimes_ = allocate("switchTimes", static_cast<Index>(ordered.size()));
  std::copy(ordered.begin(), ordered.end(), switchTimes_.data());
}

void Schedule::setEvents(std::vector<Event> events, const Settings& settings) {
  for (Event& event : events) {
    check(event, settings);
    event.times = inSolverOrder(event.times, settings, text("The times of \"", event.name, '"'));
    if (settings.direction > 0) continue;
    if (event.when)
      event.when = [when = event.when](double t, const double* u) { return when(-t, u); };
    for (auto& g : event.switching) g = [g](double t, const double* u) { return g(-t, u); };
    if (event.set) event.set = [set = event.set](double t, double* u) { set(-t, u); };
  }
  events_ = std::move(events);
  initialTime_ = settings.grid.time(0);
  latestTime_ = settings.finalTime() -
                Switches::margin(std::abs(initialTime_) + std::abs(settings.finalTime()));
}

bool Schedule::watchesState() const {
  return std::any_of(events_.begin(), events_.end(),
                     [](const Event& event) { return event.when != nullptr; });
}

bool Schedule::resetsState() const {
  return std::any_of(events_.begin(), events_.end(),
                     [](const Event& event) { return event.set != nullptr; });
}

double Schedule::nextTime(const Event& event, double t) const {
  const auto listed = std::lower_bound(event.times.begin(), event.times.end(), t);
  double next = listed != event.times.end() ? *listed : HUGE_VAL;
  if (event.every > 0) {
    double count = std::max(std::floor((t - initialTime_) / event.every), 1.0);
    while (multiplyAdd(count, event.every, initialTime_) < t) ++count;
    next = multiplyAdd(count, event.every, initialTime_);
  }
  return next < latestTime_ ? next : HUGE_VAL;
}

double Schedule::nextTime(double t) const {
  double next = HUGE_VAL;
  for (const Event& event : events_) next = std::min(next, nextTime(event, t));
  return next;
}

}  // namespace TimeSchur::Details
