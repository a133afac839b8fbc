#include "marching/TimeSchur_TrajectoryData.hpp"

#include <algorithm>

namespace TimeSchur::Details {

std::vector<double> TrajectoryData::gather(const std::vector<Index>& wanted) const {
  std::vector<double> states(wanted.size() * size(), 0.0);
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    const auto piece = std::partition_point(
        pieces.begin(), pieces.end(),
        [&](const StoredPoints& stored) { return stored.points.end <= wanted[k]; });
    if (piece == pieces.end() || wanted[k] < piece->points.begin) continue;
    std::copy_n(piece->states + (wanted[k] - piece->points.begin) * size(), size(),
                states.data() + k * size());
  }
  discretization->comm.sumInTime(states.data(), static_cast<int>(states.size()));
  return states;
}

Path TrajectoryData::sample(double from, double to) const {
  const double fitting = (1 << 20) / discretization->model->costs().limits().perState;
  const auto mostSteps = static_cast<Index>(std::clamp(fitting, 256.0, 4096.0));
  const Index first = std::clamp(grid.pointAtOrBefore(from), points.begin, points.end - 1);
  const Index last = std::clamp(grid.pointAtOrBefore(to) + 1, first, points.end - 1);
  const auto steps = static_cast<int>(std::min(last - first, mostSteps));
  std::vector<Index> wanted{first};
  for (int k = 0; k < steps; ++k) wanted.push_back(first + share(last - first, k, steps).end);
  const std::vector<double> states = gather(wanted);
  Path path(grid.time(first), states.data(), size());
  for (int k = 1; k <= steps; ++k)
    path.append(grid.time(wanted[k]), states.data() + Index{k} * size());
  return path;
}

StoredPoints shareOf(const Communicator& comm, const double* states, Index first, Index count,
                     int size) {
  const Interval own = share(count, comm.rank(), comm.size());
  const PointValues copy(own.size(), size);
  std::copy_n(states + own.begin * size, copy.size(), copy.data());
  return {{first + own.begin, first + own.end}, copy.data(), copy};
}

}  // namespace TimeSchur::Details
