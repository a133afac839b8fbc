#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "grid/TimeSchur_Path.hpp"
#include "model/TimeSchur_Discretization.hpp"
#include "schur/TimeSchur_Level.hpp"

namespace TimeSchur::Details {

/// Consecutive points of the grid, on one rank.
struct StoredPoints {
  Interval points;
  const double* states = nullptr;
  PointValues storage;  ///< Owns the states.
};

/// From step number `first` on, until the next change, `method` took the steps.
struct MethodChange {
  Index first;
  Method method;
};

inline auto firstChangeAfter(const std::vector<MethodChange>& methods, Index step) {
  return std::partition_point(methods.begin(), methods.end(),
                              [&](const MethodChange& change) { return change.first <= step; });
}

struct TrajectoryData {
  std::shared_ptr<const Discretization> discretization;
  TimeGrid grid;
  Interval points;
  std::vector<StoredPoints> pieces;  ///< In time order, none empty.
  std::vector<double> before;        ///< The state at the point before the first, if there is one.

  std::shared_ptr<const TrajectoryData> parts = nullptr;  ///< What this was joined in space from.
  int joinedSize = 0;
  std::vector<MethodChange> methods = {};  ///< In order; none on a given grid.
  bool isOneSided = false;                 ///< As in Sweep.

  /// Of the step in which a state was last asked for.
  mutable std::optional<DenseOutput> denseOutput = std::nullopt;

  int size() const { return parts ? joinedSize : discretization->model->traits().size; }

  /// The states at the increasing `wanted` points, one after the other, on every rank. Collective.
  std::vector<double> gather(const std::vector<Index>& wanted) const;
  /// At most a few thousand of its points, evenly chosen, that cover the times given. Collective.
  Path sample(double from, double to) const;
};

/// This rank's share of the states at points first to first + count - 1, which all ranks hold.
StoredPoints shareOf(const Communicator& comm, const double* states, Index first, Index count,
                     int size);

}  // namespace TimeSchur::Details
