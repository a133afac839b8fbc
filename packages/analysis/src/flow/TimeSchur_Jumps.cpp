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
Values afterResets(const std::vector<Event>& events, const Firing* first, const Firing* end,
                   double t, Values u) {
  for (; first != end; ++first) {
    if (first->event >= 0 && events.at(first->event).set) events[first->event].set(t, u.data());
  }
  return u;
}

}  // namespace

void Jump::forward(double* tangents, int columns, const ParameterMoves& parameters,
                   double* shifts) const {
  const auto n = static_cast<Index>(moves[0].byTime.size());
  const Values before(tangents, tangents + columns * n);
  for (const Move& move : moves) {
    const Values& c = move.timeByState;
    for (Index k = 0; k < columns; ++k)
      shifts[k] = std::inner_product(c.begin(), c.end(), &before[k * n], 0.0);
    for (int j = 0; j < static_cast<int>(move.timeByParameter.size()); ++j) {
      parameters.ofParameter(
          j, [&](int k, double factor) { shifts[k] += factor * move.timeByParameter[j]; });
    }
    for (Index k = 0; k < columns * n; ++k) tangents[k] += move.byTime[k % n] * shifts[k / n];
  }
  for (Index first = 0; first < columns * n; first += n) {
    for (const Triplet& entry : byState)
      tangents[first + entry.row] += entry.value * before[first + entry.column];
  }
  for (const Triplet& entry : byParameter) {
    parameters.ofParameter(entry.column, [&](int k, double factor) {
      tangents[k * n + entry.row] += factor * entry.value;
    });
  }
}

void Jump::backward(double* adjoint, double shift, const Dot& dot, double* gradient) const {
  const Values after(adjoint, adjoint + moves[0].byTime.size());
  for (const Triplet& entry : byState) adjoint[entry.column] += entry.value * after[entry.row];
  for (const Triplet& entry : byParameter) gradient[entry.column] += entry.value * after[entry.row];
  for (const Move& move : moves) {
    const double own = dot(move.byTime, after) + (&move == &moves.back() ? shift : 0.0);
    for (std::size_t i = 0; i < after.size(); ++i) adjoint[i] += own * move.timeByState[i];
    for (std::size_t j = 0; j < move.timeByParameter.size(); ++j)
      gradient[j] += own * move.timeByParameter[j];
  }
}

Jumps::Jumps(const ParametricSchedule& schedule, const Values& p, const Settings& settings,
             const StepLog& stepLog, StepLinearization& step)
    : stepLog_(stepLog),
      step_(step),
      eventsAt_(schedule.events),
      p_(p),
      events_(eventsAt_ ? eventsAt_(p) : Events()),
      initialTime_(settings.grid.time(0)),
      switches_(schedule, p, settings) {}

// A switch is numbered -1, -2 and so on in place of an event.
std::vector<Firing> Jumps::withSwitches(std::vector<Firing> firings, double from, double to) const {
  const auto& moving = switches_.moving;
  auto next = std::partition_point(moving.begin(), moving.end(),
                                   [&](const auto& own) { return own.first <= from; });
  for (; next != moving.end() && next->first <= to; ++next)
    firings.push_back({next->first, -1 - static_cast<int>(next - moving.begin())});
  std::stable_sort(firings.begin(), firings.end(),
                   [](const Firing& a, const Firing& b) { return a.time < b.time; });
  return firings;
}

Values Jumps::byParameter(std::size_t j, const std::function<Values(const Events&)>& f) const {
  return slopesAt(p_[j], [&](double value) {
    if (value == p_[j]) return f(events_);
    auto known = movedEvents_.find({j, value});
    if (known == movedEvents_.end())
      known = movedEvents_.emplace(std::pair(j, value), eventsAt_(withEntry(p_, j, value))).first;
    return f(known->second);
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
  Values slopes;
  for (std::size_t j = 0; j < p_.size(); ++j) {
    slopes.push_back(repeats * byParameter(j, [&](const Events& events) {
                       const Event& own = events.at(firing.event);
                       return Values{event.every > 0 ? own.every : own.times.at(place)};
                     })[0]);
  }
  return slopes;
}

bool Jumps::moves(const Firing& firing) const {
  if (firing.isTriggered) return false;
  return (firing.event >= 0 && events_[firing.event].when) ||
         timeByParameter(firing) != Values(p_.size(), 0.0);
}

void Jumps::reset(Index point, double* u) const {
  const auto* firings = stepLog_.firingsAt(point);
  if (firings == nullptr) return;
  const Values after = afterResets(events_, firings->data(), firings->data() + firings->size(),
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

// At a crossing g(t, u, p) = 0, so dt = -(dg/du du + dg/dp dp) / (dg/dt + dg/du arrival).
Jump::Move Jumps::moveOf(const Firing& firing, Index point, const Values& u,
                         const Values& arrival) const {
  Jump::Move move{Values(u.size(), 0.0), {}, Values(u.size(), 0.0)};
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
  const auto crossing = [&](const Events& events) {
    return Values{events.at(firing.event).when(t, u.data())};
  };
  for (std::size_t j = 0; j < p_.size(); ++j)
    move.timeByParameter.push_back(-byParameter(j, crossing)[0] / rate);
  return move;
}

// A reset that comes dt later acts on a state that has flowed for dt, and its result flows for dt
// less. For the last move, the next step's drift takes care of the latter, on its side of a switch.
std::vector<Jump::Move> Jumps::movesAt(Index point, const Values& u, const double* earlier) const {
  const std::vector<Firing>& firings = *stepLog_.firingsAt(point);
  const Firing* const end = firings.data() + firings.size();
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
    Jump::Move move = firing->isTriggered ? ofReset : moveOf(*firing, point, u, arrival);
    if (firing->event < 0) {
      ofSwitch = move;
      continue;
    }
    if (events_[firing->event].stops) ofStop = move;
    if (events_[firing->event].set) ofReset = move;
    const Values next = afterResets(events_, firing, firing + 1, t, state);
    const Values nextSlope = firings.size() == 1 && !ofSwitch ? zero : slopeBefore(point, next);
    const auto later = [&](double by) {
      const Values own = afterResets(events_, firing, firing + 1, t + by, plus(state, by, slope));
      return afterResets(events_, firing + 1, end, t, plus(own, -by, nextSlope));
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
  const auto after = [&](const Events& events, const Values& x) {
    return afterResets(events, firings.data(), firings.data() + firings.size(),
                       stepLog_.time(point), x);
  };
  Jump jump{movesAt(point, state, earlier), {}, {}};
  if (std::all_of(firings.begin(), firings.end(), [](const Firing& own) { return own.event < 0; }))
    return jump;
  for (int k = 0; k < n; ++k) {
    const Values slopes =
        slopesAt(u[k], [&](double x) { return after(events_, withEntry(state, k, x)); });
    for (int i = 0; i < n; ++i) {
      if (const double slope = slopes[i] - (i == k ? 1 : 0); slope != 0)
        jump.byState.push_back({i, k, slope});
    }
  }
  for (int j = 0; j < static_cast<int>(p_.size()); ++j) {
    const Values slopes = byParameter(j, [&](const Events& own) { return after(own, state); });
    for (int i = 0; i < n; ++i) {
      if (slopes[i] != 0) jump.byParameter.push_back({i, j, slopes[i]});
    }
  }
  return jump;
}

}  // namespace TimeSchur::Details
