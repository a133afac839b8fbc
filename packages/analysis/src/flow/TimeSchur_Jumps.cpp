#include "flow/TimeSchur_Jumps.hpp"

#include <algorithm>
#include <numeric>

#include "flow/TimeSchur_Differences.hpp"
#include "support/TimeSchur_Message.hpp"
#include "support/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

Values withEntry(Values x, std::size_t i, double value) {
  x[i] = value;
  return x;
}

Values plus(Values x, double factor, const Values& y) {
  addScaled(factor, y, x.data());
  return x;
}

/// `u` after the resets of the firings from `first` up to `end`.
Values afterResets(const std::function<const Event&(int)>& eventOf, const Firing* first,
                   const Firing* end, double t, Values u) {
  for (; first != end; ++first) {
    if (first->event >= 0 && eventOf(first->event).set) eventOf(first->event).set(t, u.data());
  }
  return u;
}

}  // namespace

Jumps::Jumps(const ParametricSchedule& schedule, const Values& p, const Settings& settings,
             const StepLog& stepLog, StepLinearization& step)
    : stepLog_(stepLog),
      step_(step),
      schedule_(schedule),
      p_(p),
      events_(schedule.events ? schedule.events(p) : std::vector<Event>()),
      eventOf_([this](int k) -> const Event& { return events_.at(k); }),
      initialTime_(settings.grid.time(0)),
      switches_(schedule, p, settings) {
  if (step.stepStart && step.stepStart->conditions() != nullptr)
    saltation_.emplace(*step.stepStart, settings);
}

// A switch is numbered -1, -2 and so on in place of an event.
std::vector<Firing> Jumps::withSwitches(std::vector<Firing> firings, const TrajectoryData& window) {
  const auto isEarlier = [](const Firing& a, const Firing& b) { return a.time < b.time; };
  const auto reset = [&](double t, Values& state) {
    const auto [first, end] =
        std::equal_range(firings.data(), firings.data() + firings.size(), Firing{t, 0}, isEarlier);
    if (first != end) state = afterResets(eventOf_, first, end, t, state);
    return first != end;
  };
  for (const double t : saltation_ ? saltation_->crossingsIn(window, reset) : Values())
    firings.push_back({t, StepLog::crossing});

  const auto& moving = switches_.moving;
  const double from = window.grid.time(std::max<Index>(window.points.begin - 1, 0));
  auto next = std::partition_point(moving.begin(), moving.end(),
                                   [&](const auto& own) { return own.first <= from; });
  for (; next != moving.end() && next->first <= window.grid.time(window.points.end - 1); ++next)
    firings.push_back({next->first, -1 - static_cast<int>(next - moving.begin())});
  std::stable_sort(firings.begin(), firings.end(), isEarlier);
  return firings;
}

std::vector<int> Jumps::parametersOf(const Firing* first, const Firing* end) const {
  std::set<int> found;
  for (int j = 0; !schedule_.event && j < static_cast<int>(p_.size()); ++j) found.insert(j);
  for (; schedule_.event && first != end; ++first) {
    if (first->event < 0) continue;
    const std::vector<int>& own = schedule_.parametersOfEvents[first->event];
    found.insert(own.begin(), own.end());
  }
  return {found.begin(), found.end()};
}

const Event& Jumps::movedEvent(int k, int j, double value) const {
  if (value == p_[j]) return events_[k];
  if (movedEvents_.count({k, j, value}) == 0) {
    const Values p = withEntry(p_, j, value);
    const std::vector<Event> moved =
        schedule_.event ? std::vector{schedule_.event(k, p)} : schedule_.events(p);
    int own = schedule_.event ? k : 0;
    for (const Event& event : moved) movedEvents_.emplace(std::tuple(own++, j, value), event);
  }
  return movedEvents_.at({k, j, value});
}

Values Jumps::byParameter(int j, const std::function<Values(const EventOf&)>& f) const {
  return slopesAt(p_[j], [&](double value) {
    return f([&](int k) -> const Event& { return movedEvent(k, j, value); });
  });
}

Values Jumps::timeByParameter(const Firing& firing) const {
  if (firing.event < 0) return switches_.moving[-1 - firing.event].second;
  const Event& event = events_[firing.event];
  std::size_t place = 0;
  for (int earlier = 0; place < event.times.size(); ++place) {
    if (event.times[place] == firing.time && earlier++ == firing.repeat) break;
  }
  const double repeats = event.every > 0 ? (firing.time - initialTime_) / event.every : 1;
  Values slopes(p_.size(), 0.0);
  for (const int j : parametersOf(&firing, &firing + 1)) {
    slopes[j] = repeats * byParameter(j, [&](const EventOf& eventOf) {
                  const Event& own = eventOf(firing.event);
                  return Values{event.every > 0 ? own.every : own.times.at(place)};
                })[0];
  }
  return slopes;
}

bool Jumps::moves(const Firing& firing) const {
  if (firing.isTriggered) return false;
  return firing.event == StepLog::crossing || (firing.event >= 0 && events_[firing.event].when) ||
         timeByParameter(firing) != Values(p_.size(), 0.0);
}

void Jumps::reset(Index point, double* u) const {
  const auto* firings = stepLog_.firingsAt(point);
  if (firings == nullptr) return;
  const Values after = afterResets(eventOf_, firings->data(), firings->data() + firings->size(),
                                   stepLog_.time(point), {u, u + step_.size()});
  std::copy(after.begin(), after.end(), u);
}

double Jumps::timeResolution(Index step) const {
  const double from = stepLog_.time(step), to = stepLog_.time(step + 1);
  double move = 1e-4 * std::max(to - from, 1e-2 * stepLog_.meanStepSize(step));
  if (switches_.isSwitch(from) && switches_.isSwitch(to)) move = std::min(move, (to - from) / 4);
  // Times hold a power of two exactly.
  return std::exp2(std::floor(std::log2(std::max(move, 16 * Switches::margin(to)))));
}

// From three other steps, to second order. None reaches past the firing, where f may differ.
Values Jumps::byShortening(Index step, double from, double to, const double* u, double atStart,
                           double atEnd) const {
  constexpr double weights[] = {-2.5, 4, -1.5};
  const double move = timeResolution(step);
  Values slope(step_.size(), 0.0), first;
  for (int k = 1; k <= 3; ++k) {
    const auto [rule, clock] =
        stepLog_.between(step, from + k * move * atStart, to - k * move * atEnd);
    Values end(u, u + step_.size());
    if (!step_.take(rule, {clock}, end.data(), nullptr))
      throw std::runtime_error(text("a step beside the event at t = ", from, " fails"));
    if (k == 1) first = end;
    for (int i = 0; i < step_.size(); ++i)
      slope[i] += weights[k - 1] * (end[i] - first[i]) / (move * (atStart - atEnd));
  }
  return slope;
}

Values Jumps::drift(Index step, double to, const double* u) const {
  return byShortening(step, stepLog_.time(step), to, u, 1, 0);
}

Values Jumps::slopeBefore(Index point, const Values& u) const {
  const double t = stepLog_.time(point);
  if (point == 0) return byShortening(0, t, t, u.data(), 0, -1);
  return plus(Values(u.size(), 0.0), -1, byShortening(point - 1, t, t, u.data(), -1, 0));
}

std::vector<Jump::Move> Jumps::crossingsAt(Index point, const Values& u,
                                           const double* earlier) const {
  std::vector<Jump::Move> all =
      saltation_->movesAt(stepLog_.time(std::max<Index>(point - 1, 0)),
                          {earlier, earlier + u.size()}, stepLog_.time(point), u);
  // The point itself stays where it is.
  all.push_back({Values(u.size(), 0.0), {}, Values(u.size(), 0.0)});
  for (Jump::Move& move : all) move.timeByParameter.resize(p_.size(), 0.0);
  return all;
}

// At a crossing g(t, u, p) = 0, so dt = -(dg/du du + dg/dp dp) / (dg/dt + dg/du arrival).
Jump::Move Jumps::moveOf(const Firing& firing, Index point, const Values& u, const double* earlier,
                         const Values& arrival) const {
  Jump::Move move{Values(u.size(), 0.0), Values(p_.size(), 0.0), Values(u.size(), 0.0)};
  if (firing.event == StepLog::crossing) {
    const Jump::Move first = crossingsAt(point, u, earlier).front();
    return {first.timeByState, first.timeByParameter, move.byTime};
  }
  if (firing.event < 0 || !events_[firing.event].when) {
    move.timeByParameter = timeByParameter(firing);
    return move;
  }
  const auto& g = events_[firing.event].when;
  const double t = stepLog_.time(point), dt = timeResolution(std::max<Index>(point - 1, 0));
  double rate = (g(t + dt, u.data()) - g(t - dt, u.data())) / (2 * dt);
  for (std::size_t i = 0; i < u.size(); ++i) {
    move.timeByState[i] =
        slopesAt(u[i], [&](double x) { return Values{g(t, withEntry(u, i, x).data())}; })[0];
    rate += move.timeByState[i] * arrival[i];
  }
  for (double& slope : move.timeByState) slope /= -rate;
  const auto crossing = [&](const EventOf& eventOf) {
    return Values{eventOf(firing.event).when(t, u.data())};
  };
  for (const int j : parametersOf(&firing, &firing + 1))
    move.timeByParameter[j] = -byParameter(j, crossing)[0] / rate;
  return move;
}

// A reset that comes dt later acts on a state that has flowed for dt, and its result flows for dt
// less. For the last move, the next step's drift takes care of the latter, on its side of a switch.
std::vector<Jump::Move> Jumps::movesAt(Index point, const Values& u, const double* earlier) const {
  const std::vector<Firing>& firings = *stepLog_.firingsAt(point);
  const Firing* const end = firings.data() + firings.size();
  if (stepLog_.onlyCrosses(point)) return crossingsAt(point, u, earlier);
  const Values zero(u.size(), 0.0);
  const Jump::Move still{zero, Values(p_.size(), 0.0), zero};
  const auto isMoving = [&](const Firing& firing) { return moves(firing); };
  if (std::none_of(firings.data(), end, isMoving)) return {still};

  const double t = stepLog_.time(point), dt = timeResolution(std::max<Index>(point - 1, 0));
  const Values arrival = point > 0
                             ? byShortening(point - 1, stepLog_.time(point - 1), t, earlier, 0, 1)
                             : slopeBefore(point, u);
  std::vector<Jump::Move> all;
  std::optional<Jump::Move> ofSwitch, ofStop;
  if (switches_.isSwitch(t)) ofSwitch = still;
  Jump::Move ofReset = still;
  Values state = u, slope = arrival;
  for (const Firing* firing = firings.data(); firing != end; ++firing) {
    Jump::Move move = firing->isTriggered ? ofReset : moveOf(*firing, point, u, earlier, arrival);
    if (firing->event < 0) {
      ofSwitch = move;
      continue;
    }
    if (events_[firing->event].stops) ofStop = move;
    if (events_[firing->event].set) ofReset = move;
    const Values next = afterResets(eventOf_, firing, firing + 1, t, state);
    const Values nextSlope = firings.size() == 1 && !ofSwitch ? zero : slopeBefore(point, next);
    const auto later = [&](double by) {
      const Values own = afterResets(eventOf_, firing, firing + 1, t + by, plus(state, by, slope));
      return afterResets(eventOf_, firing + 1, end, t, plus(own, -by, nextSlope));
    };
    move.byTime = plus(zero, 0.5 / dt, plus(later(dt), -1, later(-dt)));
    all.push_back(move);
    state = next, slope = nextSlope;
  }
  if (ofStop || ofSwitch) all.push_back(ofStop ? *ofStop : *ofSwitch);
  all.back().byTime = plus(all.back().byTime, 1, slope);
  return all;
}

Jump Jumps::at(Index point, const double* u, const double* earlier) const {
  const std::vector<Firing>& firings = *stepLog_.firingsAt(point);
  const int n = step_.size();
  const Values state(u, u + n);
  const auto after = [&](const EventOf& eventOf, const Values& x) {
    return afterResets(eventOf, firings.data(), firings.data() + firings.size(),
                       stepLog_.time(point), x);
  };
  Jump jump{movesAt(point, state, earlier), {}, {}};
  if (std::all_of(firings.begin(), firings.end(), [](const Firing& own) { return own.event < 0; }))
    return jump;
  for (int k = 0; k < n; ++k) {
    const Values slopes =
        slopesAt(u[k], [&](double x) { return after(eventOf_, withEntry(state, k, x)); });
    for (int i = 0; i < n; ++i) {
      if (const double slope = slopes[i] - (i == k ? 1 : 0); slope != 0)
        jump.byState.push_back({i, k, slope});
    }
  }
  for (const int j : parametersOf(firings.data(), firings.data() + firings.size())) {
    const Values slopes = byParameter(j, [&](const EventOf& own) { return after(own, state); });
    for (int i = 0; i < n; ++i) {
      if (slopes[i] != 0) jump.byParameter.push_back({i, j, slopes[i]});
    }
  }
  return jump;
}

}  // namespace TimeSchur::Details
