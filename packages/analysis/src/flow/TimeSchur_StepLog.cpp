#include "flow/TimeSchur_StepLog.hpp"

#include <algorithm>

#include "model/TimeSchur_SchemeStepping.hpp"

namespace TimeSchur::Details {

void StepLog::append(const TrajectoryData& window, const std::vector<Firing>& firings,
                     const Moves& moves) {
  const Index first = std::max<Index>(window.points.begin - 1, 0), last = window.points.end - 1;
  const TimeGrid& grid = window.grid;
  windows_.push_back({grid, first, last, window.methods, window.isOneSided});
  for (const Firing& firing : firings) {
    const Index point = std::clamp(
        grid.pointAtOrBefore(firing.time + Switches::margin(firing.time) / 2), first, last);
    firings_[point].push_back(firing);
    if (!onlyCrosses(point) && moves(firing)) moving_.insert(point);
  }
  // The short step that follows a reset moves as a whole.
  for (auto at = moving_.lower_bound(first); at != moving_.end() && *at < last; ++at) {
    const Index step = *at;
    const bool isClearing =
        step + 1 < last && firings_.count(step + 1) == 0 &&
        grid.stepSize(step) < 1e-9 * (std::abs(grid.time(step)) + grid.stepSize(step + 1));
    drifting_.insert(isClearing ? step + 1 : step);
  }
}

void StepLog::dropOldWindows() {
  if (windows_.size() > 2) windows_.erase(windows_.begin(), windows_.end() - 2);
  const Index kept = windows_.back().firstPoint - 1;
  firings_.erase(firings_.begin(), firings_.lower_bound(kept));
  for (std::set<Index>* points : {&moving_, &drifting_})
    points->erase(points->begin(), points->lower_bound(kept));
}

const StepLog::Window& StepLog::windowOf(Index step) const {
  return *std::partition_point(windows_.begin(), windows_.end() - 1,
                               [&](const Window& window) { return window.lastPoint <= step; });
}

double StepLog::meanStepSize(Index step) const {
  constexpr Index reach = 16;
  const Window& window = windowOf(step);
  const Index first = std::max(step - reach, window.firstPoint);
  const Index last = std::min(step + reach, window.lastPoint);
  return (window.grid.time(last) - window.grid.time(first)) / static_cast<double>(last - first);
}

const Scheme& StepLog::schemeOf(Index step) const {
  const std::vector<MethodChange>& methods = windowOf(step).methods;
  const auto later = firstChangeAfter(methods, step);
  return Details::schemeOf(later != methods.begin() ? (later - 1)->method : Method::Stepper,
                           settings_);
}

StepRule StepLog::rule(Index step) const {
  Sweep sweep;
  sweep.grid = windowOf(step).grid;
  return {schemeOf(step), sweep, 0, step};
}

void StepLog::clocks(Index first, Index count, Clock<double>* result) const {
  const Window& window = windowOf(first);
  for (Index k = 0; k < count; ++k) {
    const Run run = window.grid.run(first + k);
    result[k] = {run.origin, run.offset, run.stepSize,
                 window.isOneSided ? Switches::inset(run.origin, run.origin + run.stepSize) : 0};
  }
}

Clock<double> StepLog::clock(Index step) const {
  Clock<double> result{};
  clocks(step, 1, &result);
  return result;
}

std::pair<StepRule, Clock<double>> StepLog::between(Index step, double from, double to) const {
  const bool isOneSided = windowOf(step).isOneSided && to > from;
  return {{schemeOf(step).oneStep(), to - from, history()},
          {from, 0, to - from, isOneSided ? Switches::inset(from, to) : 0}};
}

const std::vector<Firing>* StepLog::firingsAt(Index point) const {
  const auto found = firings_.find(point);
  return found != firings_.end() ? &found->second : nullptr;
}

Index StepLog::endOfRun(Index step) const {
  const Window& window = windowOf(step);
  Index end = window.lastPoint;
  if (history() > 1) {
    // Only the last step of a uniform grid can have another size.
    if (!window.grid.hasCommonSize(end - 1)) --end;
    return step < history() - 1 || !window.grid.isUniform() ? step + 1 : std::max(end, step + 1);
  }
  if (drifts(step)) return step + 1;
  if (const auto later = firstChangeAfter(window.methods, step); later != window.methods.end())
    end = std::min(end, later->first);
  if (const auto later = firings_.upper_bound(step); later != firings_.end())
    end = std::min(end, later->first);
  if (const auto later = drifting_.upper_bound(step); later != drifting_.end())
    end = std::min(end, *later);
  return end;
}

std::pair<Index, bool> StepLog::stepTo(double t) const {
  const double roundOff = Switches::margin(std::abs(t) + std::abs(settings_.grid.time(0)));
  const Window& window = *std::partition_point(
      windows_.begin(), windows_.end() - 1,
      [&](const Window& own) { return own.grid.time(own.lastPoint) < t - roundOff; });
  const Index point =
      std::clamp(window.grid.pointAtOrBefore(t), window.firstPoint, window.lastPoint);
  for (const Index near : {point, std::min(point + 1, window.lastPoint)}) {
    if (std::abs(window.grid.time(near) - t) <= roundOff) return {near - 1, true};
  }
  return {point, false};
}

}  // namespace TimeSchur::Details
