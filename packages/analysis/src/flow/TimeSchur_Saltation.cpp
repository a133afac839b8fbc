#include "flow/TimeSchur_Saltation.hpp"

#include <numeric>

#include "flow/TimeSchur_SensitivityContext.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

double rateOf(const Conditions::Switching& g, const Values& slope) {
  return std::inner_product(slope.begin(), slope.end(), g.byState.begin(), g.byTime);
}

}  // namespace

Values Saltation::modesFrom(double t, Values state) const {
  return start_.modesFrom(isOneSided_ ? t + Switches::margin(t) : t, state);
}

Values Saltation::modesBefore(double t, const Values& u) const {
  return conditions_.modesAt(t - Switches::margin(t), u.data());
}

// A mode also changes when its g jumps with another mode or at a switch. That has no time of its
// own, and goes with the crossing before it.
std::vector<Jump::Move> Saltation::moves(double t, double stepSize, Values u, Values modes,
                                         Values after) const {
  const int count = static_cast<int>(modes.size()), n = static_cast<int>(u.size());
  const double before = isOneSided_ ? t - Switches::margin(t) : t;
  std::vector<std::pair<int, Conditions::Switching>> crossed;
  Values slope;
  for (int k = 0; k < count; ++k) {
    if (modes[k] == after[k] || !conditions_.isJump(k)) continue;
    if (slope.empty()) slope = start_.mass().slopeAt(conditions_, before, modes, u.data(), n);
    Conditions::Switching g = conditions_.switching(k, before, u.data(), modes);
    const double speed = -rateOf(g, slope);
    if (!(speed > 0 &&
          g.value <= 1e-8 * g.size + speed * (1e-6 * stepSize + 256 * Switches::margin(t))))
      continue;
    // It may end on the surface itself.
    if (after[k] == (modes[k] + g.beyond) / 2) after[k] = g.beyond;
    crossed.emplace_back(k, std::move(g));
  }

  // At an end of the span only a move to one side counts, so this is the mean of both.
  const double weight = t == settings_.grid.time(0) || t == settings_.finalTime() ? 0.5 : 1;
  std::vector<Jump::Move> all;
  for (std::size_t c = 0; c < crossed.size(); ++c) {
    Conditions::Switching& g = crossed[c].second;
    const double rate = rateOf(g, slope);
    Jump::Move move{std::move(g.byState), std::move(g.byParameter), slope};
    for (Values* slopes : {&move.timeByState, &move.timeByParameter}) {
      for (double& entry : *slopes) entry /= -rate;
    }
    std::copy_n(after.begin(), c + 1 < crossed.size() ? crossed[c + 1].first : count,
                modes.begin());
    start_.mass().makeConsistent(conditions_, before, modes, u);
    slope = start_.mass().slopeAt(conditions_, before, modes, u.data(), n);
    for (int i = 0; i < n; ++i) move.byTime[i] = weight * (move.byTime[i] - slope[i]);
    all.push_back(std::move(move));
  }
  return all;
}

std::vector<Jump::Move> Saltation::movesAt(double from, Values earlier, double t,
                                           const Values& u) const {
  return moves(t, t - from, u, from < t ? modesFrom(from, std::move(earlier)) : modesBefore(t, u),
               modesFrom(t, u));
}

Values Saltation::crossingsIn(const TrajectoryData& window,
                              const std::function<bool(double, Values&)>& reset) {
  const Communicator& comm = window.discretization->comm;
  const StoredPoints own = window.pieces.empty() ? StoredPoints() : window.pieces.front();
  const Index n = window.size(), count = conditions_.counts().modes;
  const auto stateAt = [&](Index point) {
    const double* state = own.states + (point - own.points.begin) * n;
    return Values(state, state + n);
  };
  isOneSided_ = window.isOneSided;

  // Each rank tells the modes after its last point, and that point.
  Values told;
  failTogether(comm, [&] {
    if (own.points.empty()) return;
    const Index last = own.points.end - 1;
    Values state = stateAt(last);
    reset(window.grid.time(last), state);
    told = modesFrom(window.grid.time(last), state);
    told.push_back(static_cast<double>(last));
  });
  told = comm.joinInTime(told.data(), static_cast<int>(told.size()));
  Values modes = lastModes_;
  for (auto at = told.begin(); at != told.end(); at += count + 1) {
    lastModes_.assign(at, at + count);
    if (static_cast<Index>(at[count]) < own.points.begin) modes = lastModes_;
  }

  Values times;
  failTogether(comm, [&] {
    for (Index point = own.points.begin; point < own.points.end; ++point) {
      const double t = window.grid.time(point),
                   from = window.grid.time(std::max<Index>(point - 1, 0));
      Values u = stateAt(point), after = modesFrom(t, u);
      if (point == 0) modes = modesBefore(t, u);
      if (after != modes && !moves(t, t - from, u, modes, after).empty()) times.push_back(t);
      modes = reset(t, u) ? modesFrom(t, u) : std::move(after);
    }
  });
  return comm.joinInTime(times.data(), static_cast<int>(times.size()));
}

}  // namespace TimeSchur::Details
