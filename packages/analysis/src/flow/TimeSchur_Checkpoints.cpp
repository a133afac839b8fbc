#include "flow/TimeSchur_Checkpoints.hpp"

#include <algorithm>

namespace TimeSchur::Details {

void Checkpoints::take(const TrajectoryData& window) {
  const Index last = window.points.end - 1, size = window.size();
  while (last / stride_ * std::min(stride_, reach_ + 1) > most_) stride_ *= 2;
  for (auto at = points_.begin();
       at != points_.end() && static_cast<Index>(points_.size()) > most_;)
    at = isKept(at->first) ? std::next(at) : points_.erase(at);

  std::vector<Index> wanted;
  for (Index point = window.points.begin; point <= last; ++point) {
    if (!isKept(point)) point = std::min(divideUp(point, stride_) * stride_ - reach_, last);
    wanted.push_back(point);
  }
  const std::vector<double> states = window.gather(wanted);
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    const auto first = states.begin() + static_cast<Index>(k) * size;
    points_[wanted[k]] = {window.grid.time(wanted[k]), {first, first + size}};
  }
}

const double* Checkpoints::at(Index point) const {
  const auto found = points_.find(point);
  return found != points_.end() ? found->second.state.data() : nullptr;
}

Path Checkpoints::path() const {
  const Point& first = points_.begin()->second;
  Path all(first.time, first.state.data(), static_cast<int>(first.state.size()));
  for (auto at = std::next(points_.begin()); at != points_.end(); ++at)
    all.append(at->second.time, at->second.state.data());
  return all;
}

std::shared_ptr<const TrajectoryData> Checkpoints::asGuess(
    const std::shared_ptr<const Discretization>& discretization) const {
  if (points_.size() < 2) return nullptr;
  const Path all = path();
  const Index count = all.steps() + 1;
  TrajectoryData guess{discretization, TimeGrid::byPoints(all.times()), {0, count}, {}, {}};
  const StoredPoints own = shareOf(discretization->comm, all.state(0), 0, count, guess.size());
  if (!own.points.empty()) guess.pieces.push_back(own);
  return std::make_shared<TrajectoryData>(std::move(guess));
}

}  // namespace TimeSchur::Details
