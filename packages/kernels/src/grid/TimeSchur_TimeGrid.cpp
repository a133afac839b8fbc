#include "grid/TimeSchur_TimeGrid.hpp"

#include <algorithm>
#include <cmath>

namespace TimeSchur::Details {

TimeGrid TimeGrid::byCount(double start, double end, Index steps) {
  TimeGrid grid;
  grid.start_ = start;
  grid.end_ = end;
  grid.stepSize_ = (end - start) / static_cast<double>(steps);
  grid.steps_ = grid.equalSteps_ = steps;
  return grid;
}

TimeGrid TimeGrid::byStepSize(double start, double end, double stepSize) {
  const double count = (end - start) / stepSize;
  const double nearest = std::round(count);
  // The span carries the round-off of its ends, and a typed step size may have only 12 digits.
  const double slack = std::min(
      1e-3, 1e-11 * count + 4 * machineEpsilon * (std::abs(start) + std::abs(end)) / stepSize);
  if (nearest >= 1 && std::abs(count - nearest) <= slack) {
    return byCount(start, end, static_cast<Index>(nearest));
  }
  TimeGrid grid;
  grid.start_ = start;
  grid.end_ = end;
  grid.stepSize_ = stepSize;
  grid.equalSteps_ = static_cast<Index>(count);
  grid.steps_ = grid.equalSteps_ + 1;
  return grid;
}

TimeGrid TimeGrid::byPoints(const std::vector<double>& times, Index firstPoint) {
  TimeGrid grid;
  grid.points_ = allocate("timePoints", static_cast<Index>(times.size()));
  std::copy(times.begin(), times.end(), grid.points_.data());
  grid.firstPoint_ = firstPoint;
  grid.steps_ = firstPoint + static_cast<Index>(times.size()) - 1;
  return grid;
}

TimeGrid TimeGrid::on(const Device& device, Index first, Index last) const {
  TimeGrid grid = *this;
  if (isUniform() || device.isHost()) return grid;
  grid.firstPoint_ = std::max(first, firstPoint_);
  grid.points_ = uploaded(&points_(grid.firstPoint_ - firstPoint_),
                          std::min(last, steps_) + 1 - grid.firstPoint_, device);
  return grid;
}

Index TimeGrid::pointAtOrBefore(double t) const {
  Index low = firstPoint_;
  Index high = steps_;
  while (low < high) {
    const Index middle = high - (high - low) / 2;
    if (time(middle) <= t) {
      low = middle;
    } else {
      high = middle - 1;
    }
  }
  return low;
}

}  // namespace TimeSchur::Details
