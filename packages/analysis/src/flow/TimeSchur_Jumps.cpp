#include "flow/TimeSchur_Jumps.hpp"

#include <algorithm>
#include <numeric>

#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

constexpr double relativeMove = 6e-6;  // the cube root of round-off, for central differences

Values movedBy(Values x, std::size_t i, double move) {
  x[i] += move;
  return x;
}

double nearestTo(double t, const Values& sorted) {
  const auto after = std::lower_bound(sorted.begin(), sorted.end(), t);
  if (sorted.empty()) return t;
  if (after == sorted.begin()) return *after;
  return after == sorted.end() || t - *(after - 1) < *after - t ? *(after - 1) : *after;
}

bool isZero(const Values& x) {
  return std::all_of(x.begin(), x.end(), [](double entry) { return entry == 0; });
}

}  // namespace

void Jump::forward(double* tangents, int columns, const ParameterMoves& moves,
                   double* shifts) const {
  const auto n = static_cast<Index>(timeByState.size());
  for (int c = 0; c < columns; ++c)
    shifts[c] = std::inner_product(timeByState.begin(), timeByState.end(), tangents + c * n, 0.0);
  for (int j = 0; j < static_cast<int>(timeByParameter.size()); ++j)
    moves.ofParameter(j, [&](int c, double factor) { shifts[c] += factor * timeByParameter[j]; });
  for (int c = 0; c < columns; ++c) {
    double* du = tangents + c * n;
    const Values before(du, du + n);
    for (const Triplet& entry : byState) du[entry.row] += entry.value * before[entry.column];
    for (Index i = 0; i < n; ++i) du[i] += byTime[i] * shifts[c];
  }
  for (const Triplet& entry : byParameter) {
    moves.ofParameter(entry.column, [&](int c, double factor) {
      tangents[c * n + entry.row] += factor * entry.value;
    });
  }
}

void Jump::backward(double* adjoint, double shift, double* gradient) const {
  const Values after(adjoint, adjoint + byTime.size());
  shift += std::inner_product(after.begin(), after.end(), byTime.begin(), 0.0);
  for (const Triplet& entry : byState) adjoint[entry.column] += entry.value * after[entry.row];
  for (const Triplet& entry : byParameter) gradient[entry.column] += entry.value * after[entry.row];
  for (std::size_t i = 0; i < after.size(); ++i) adjoint[i] += shift * timeByState[i];
  for (std::size_t j = 0; j < timeByParameter.size(); ++j)
    gradient[j] += shift * timeByParameter[j];
}

Jumps::Jumps(const ParametricSchedule& schedule, const Values& p, const Settings& settings,
             const Itinerary& itinerary, StepLinearization& step)
    : itinerary_(itinerary), step_(step), initialTime_(settings.grid.time(0)) {
  const auto sizeOf = [&](std::size_t j) { return p[j] != 0 ? std::abs(p[j]) : 1; };
  if (schedule.events) events_ = schedule.events(p);
  for (std::size_t j = 0; !events_.empty() && j < p.size(); ++j) {
    const double by = relativeMove * sizeOf(j);
    moved_.push_back({by, schedule.events(movedBy(p, j, by)), schedule.events(movedBy(p, j, -by))});
  }
  std::vector<int> all(p.size());
  std::iota(all.begin(), all.end(), 0);
  const std::vector<int>& movers = schedule.movesSwitches ? *schedule.movesSwitches : all;
  if (!schedule.switchTimes || !settings.errorControl || movers.empty()) return;
  const auto sortedTimes = [&](const Values& at) {
    Values times = schedule.switchTimes(at);
    std::sort(times.begin(), times.end());
    times.erase(std::unique(times.begin(), times.end()), times.end());
    return times;
  };
  const Values times = sortedTimes(p);
  std::map<double, Values> moving;
  for (const int j : movers) {
    // So small that the millionth of a train of switches stays nearest to its own place.
    const double by = 1e-7 * sizeOf(j);
    const Values up = sortedTimes(movedBy(p, j, by)), down = sortedTimes(movedBy(p, j, -by));
    for (const double t : times) {
      const double move = nearestTo(t, up) - nearestTo(t, down);
      if (move != 0) moving.try_emplace(t, p.size(), 0.0).first->second[j] = move / (2 * by);
    }
  }
  switches_.assign(moving.begin(), moving.end());
}

// A switch is numbered -1, -2 and so on in place of an event.
std::vector<Firing> Jumps::withSwitches(std::vector<Firing> firings, double from, double to) const {
  auto next = std::partition_point(switches_.begin(), switches_.end(),
                                   [&](const auto& own) { return own.first <= from; });
  for (; next != switches_.end() && next->first <= to; ++next)
    firings.push_back({next->first, -1 - static_cast<int>(next - switches_.begin())});
  std::stable_sort(firings.begin(), firings.end(),
                   [](const Firing& a, const Firing& b) { return a.time < b.time; });
  return firings;
}

Values Jumps::timeByParameter(const Firing& firing) const {
  if (firing.event < 0) return switches_[-1 - firing.event].second;
  const Event& event = events_[firing.event];
  const auto place =
      event.every > 0
          ? 0
          : std::find(event.times.begin(), event.times.end(), firing.time) - event.times.begin();
  Values slopes;
  for (const Moved& moved : moved_) {
    const Event &up = moved.up.at(firing.event), &down = moved.down.at(firing.event);
    const double move = event.every > 0
                            ? (firing.time - initialTime_) * (up.every - down.every) / event.every
                            : up.times.at(place) - down.times.at(place);
    slopes.push_back(move / (2 * moved.by));
  }
  return slopes;
}

bool Jumps::moves(const Firing& firing) const {
  return (firing.event >= 0 && events_[firing.event].when) || !isZero(timeByParameter(firing));
}

void Jumps::reset(const std::vector<Event>& events, const std::vector<Firing>& firings, double t,
                  double* u) const {
  for (const Firing& firing : firings) {
    if (firing.event >= 0 && events.at(firing.event).set) events[firing.event].set(t, u);
  }
}

void Jumps::reset(Index point, double* u) const {
  if (const auto* firings = itinerary_.firingsAt(point))
    reset(events_, *firings, itinerary_.time(point), u);
}

double Jumps::timeResolution(Index step) const {
  return 1e-4 * std::max(itinerary_.clock(step).stepSize, 1e-2 * itinerary_.meanStepSize(step));
}

// From three shorter steps, to second order. None reaches past the firing, where f may differ.
Values Jumps::byShortening(Index step, double to, const double* u, double atStart,
                           double atEnd) const {
  constexpr double weights[] = {-2.5, 4, -1.5};
  const double from = itinerary_.time(step), move = timeResolution(step);
  Values slope(step_.size(), 0.0), first;
  for (int k = 1; k <= 3; ++k) {
    const auto [rule, clock] =
        itinerary_.between(step, from + k * move * atStart, to - k * move * atEnd);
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
  return byShortening(step, to, u, 1, 0);
}

Jump Jumps::at(Index point, const double* u, const double* earlier) const {
  const std::vector<Firing>& firings = *itinerary_.firingsAt(point);
  const int n = step_.size();
  const double t = itinerary_.time(point);
  const Values state(u, u + n);
  double largest = 0;
  for (const double entry : state) largest = std::max(largest, std::abs(entry));
  const auto moveOf = [&](int i) {
    return relativeMove * (largest > 0 ? std::abs(u[i]) + 1e-3 * largest : 1);
  };
  const auto after = [&](const std::vector<Event>& events, double time, Values x) {
    reset(events, firings, time, x.data());
    return x;
  };
  Jump jump{Values(n, 0.0), Values(step_.parameters(), 0.0), Values(n, 0.0), {}, {}};
  for (int k = 0; k < n; ++k) {
    const Values high = movedBy(state, k, moveOf(k)), low = movedBy(state, k, -moveOf(k));
    const Values up = after(events_, t, high), down = after(events_, t, low);
    for (int i = 0; i < n; ++i) {
      const double slope = (up[i] - down[i]) / (high[k] - low[k]) - (i == k ? 1 : 0);
      if (slope != 0) jump.byState.push_back({i, k, slope});
    }
  }
  for (int j = 0; j < static_cast<int>(moved_.size()); ++j) {
    const Values up = after(moved_[j].up, t, state), down = after(moved_[j].down, t, state);
    for (int i = 0; i < n; ++i) {
      if (up[i] != down[i])
        jump.byParameter.push_back({i, j, (up[i] - down[i]) / (2 * moved_[j].by)});
    }
  }
  const auto mover = std::find_if(firings.begin(), firings.end(),
                                  [&](const Firing& firing) { return moves(firing); });
  if (mover == firings.end()) return jump;

  const Values arrival = point > 0 ? byShortening(point - 1, t, earlier, 0, 1) : Values(n, 0.0);
  const double dt = timeResolution(std::max<Index>(point - 1, 0));
  const Values later = after(events_, t + dt, state), sooner = after(events_, t - dt, state);
  for (int i = 0; i < n; ++i) jump.byTime[i] = arrival[i] + (later[i] - sooner[i]) / (2 * dt);
  for (const Triplet& entry : jump.byState)
    jump.byTime[entry.row] += entry.value * arrival[entry.column];
  if (mover->event < 0 || !events_[mover->event].when) {
    jump.timeByParameter = timeByParameter(*mover);
    return jump;
  }
  // g(t, u, p) = 0, so dt = -(dg/du du + dg/dp dp) / (dg/dt + dg/du arrival).
  const auto& g = events_[mover->event].when;
  double rate = (g(t + dt, u) - g(t - dt, u)) / (2 * dt);
  for (int i = 0; i < n; ++i) {
    const Values high = movedBy(state, i, moveOf(i)), low = movedBy(state, i, -moveOf(i));
    jump.timeByState[i] = (g(t, high.data()) - g(t, low.data())) / (high[i] - low[i]);
    rate += jump.timeByState[i] * arrival[i];
  }
  for (double& slope : jump.timeByState) slope /= -rate;
  for (std::size_t j = 0; j < moved_.size(); ++j) {
    const double change =
        moved_[j].up[mover->event].when(t, u) - moved_[j].down[mover->event].when(t, u);
    jump.timeByParameter[j] = -change / (2 * moved_[j].by * rate);
  }
  return jump;
}

}  // namespace TimeSchur::Details
