#pragma once

#include <vector>

#include "TimeSchur_Level.hpp"
#include "TimeSchur_TimeGrid.hpp"

namespace TimeSchur::Details {

/// Consecutive points of the grid, on one rank.
struct StoredPoints {
  Interval points;
  const double* states = nullptr;
  PointValues storage;  ///< Owns the states.
};

struct TrajectoryData {
  Communicator comm;
  TimeGrid grid;
  int size;
  Interval points;
  std::vector<StoredPoints> pieces;  ///< In time order, none empty.
};

}  // namespace TimeSchur::Details
