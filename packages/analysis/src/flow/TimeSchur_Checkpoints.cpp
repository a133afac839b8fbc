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

std::shared_ptr<const TrajectoryData> Checkpoints::asGuess(
    const std::shared_ptr<const Discretization>& discretization) const {
  if (points_.size() < 2) return nullptr;
  std::vector<double> times, states;
  for (const auto& [index, point] : points_) {
    times.push_back(point.time);
    states.insert(states.end(), point.state.begin(), point.state.end());
  }
  const auto count = static_cast<Index>(times.size());
  TrajectoryData guess{discretization, TimeGrid::byPoints(times), {0, count}, {}, {}};
  const StoredPoints own = shareOf(discretization->comm, states.data(), 0, count, guess.size());
  if (!own.points.empty()) guess.pieces.push_back(own);
  return std::make_shared<TrajectoryData>(std::move(guess));
}

}  // namespace TimeSchur::Details
