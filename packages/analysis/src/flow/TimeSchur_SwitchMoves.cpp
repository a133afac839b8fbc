#include "flow/TimeSchur_SwitchMoves.hpp"

#include <algorithm>
#include <map>

#include "grid/TimeSchur_Switches.hpp"

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;

double nearestTo(double t, const Values& sorted) {
  const auto after = std::lower_bound(sorted.begin(), sorted.end(), t);
  if (after == sorted.begin()) return *after;
  return after == sorted.end() || t - *(after - 1) < *after - t ? *(after - 1) : *after;
}

/// The farthest that a time of either lies from all of the other.
double distance(const Values& a, const Values& b) {
  double farthest = 0;
  for (const double t : a) farthest = std::max(farthest, std::abs(nearestTo(t, b) - t));
  for (const double t : b) farthest = std::max(farthest, std::abs(nearestTo(t, a) - t));
  return farthest;
}

/// Whether each time moves as far one way as the other, and so meets no other.
bool moveApart(const Values& down, const Values& times, const Values& up) {
  if (down.size() != times.size() || up.size() != times.size()) return false;
  for (std::size_t k = 0; k < times.size(); ++k) {
    const double bend = std::abs((up[k] - times[k]) - (times[k] - down[k]));
    if (bend > 0.01 * std::abs(up[k] - down[k]) + 4 * Switches::margin(times[k])) return false;
  }
  return true;
}

}  // namespace

SwitchMoves::SwitchMoves(const ParametricSchedule& schedule, const Values& p,
                         const Settings& settings) {
  if (!schedule.switchTimes || !settings.errorControl) return;
  const double from = settings.grid.time(0), to = settings.finalTime();
  // With both ends of the span.
  const auto timesAt = [&](int j, double move) {
    Values moved = p;
    if (move != 0) moved[j] += move;
    Values all = schedule.switchTimes(moved);
    for (double& t : all) t = std::clamp(t, from, to);
    all.insert(all.end(), {from, to});
    std::sort(all.begin(), all.end());
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
  };
  const Values all = timesAt(0, 0);
  if (all.size() > 2) times.assign(all.begin() + 1, all.end() - 1);

  // The shift of a switch time to aim for. It is far above round-off, and far below the gap between
  // a million switches, so that each is matched with itself.
  const double wanted =
      std::max(1e-9 * (to - from), 1e3 * Switches::margin(std::abs(from) + std::abs(to)));
  std::map<double, Values> slopes;
  for (int j = 0; schedule.movesSwitches && j < static_cast<int>(p.size()); ++j) {
    double move = 1e-9 * (p[j] != 0 ? std::abs(p[j]) : 1);
    Values up, down;
    for (int trial = 1;; ++trial) {
      move = (p[j] + move) - p[j];
      up = timesAt(j, move), down = timesAt(j, -move);
      const double reach = std::max(distance(up, all), distance(down, all));
      const bool isDone = reach > 0 ? reach > wanted / 4 && reach < 4 * wanted : move >= wanted;
      if (isDone || trial == 8) break;
      move = std::max(move * std::min(wanted / reach, 1e4), Switches::margin(p[j]));
    }
    for (const double t : times) {
      const double shift = nearestTo(t, up) - nearestTo(t, down);
      if (shift != 0) slopes.try_emplace(t, p.size(), 0.0).first->second[j] = shift / (2 * move);
    }
    if (moveApart(down, all, up)) continue;
    separatingShift.resize(p.size(), 0.0);
    // Unequal, to part the switches of two parameters as well.
    separatingShift[j] =
        100 * move / std::max(distance(up, all), distance(down, all)) * wanted * (2 + std::sin(j));
  }
  moving.assign(slopes.begin(), slopes.end());
}

bool SwitchMoves::isSwitch(double t) const {
  return !times.empty() && std::abs(nearestTo(t, times) - t) <= Switches::margin(t);
}

}  // namespace TimeSchur::Details
