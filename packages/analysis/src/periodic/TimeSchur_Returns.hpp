#pragma once

#include "grid/TimeSchur_Path.hpp"
#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// A path's nearest approach to an earlier point of its own, after it has been away.
struct Return {
  double duration;
  double distance;  ///< As a fraction of the farthest that the path gets.
};

/// How far each of the first `size` unknowns moves from point `first` on.
std::vector<double> rangesOf(const Path& path, Index first, int size);

/// The returns of those unknowns to point `first`, in order. The path jumps at `firingTimes`.
/// Collective in space.
std::vector<Return> returnsOf(const Path& path, Index first, int size,
                              const std::vector<double>& firingTimes, const Communicator& comm);

/// The point of `path` that is farthest from any firing, among the first few. At a firing, the map
/// across a period is not continuous.
Index pointBetweenFirings(const Path& path, const std::vector<double>& firingTimes);

}  // namespace TimeSchur::Details
