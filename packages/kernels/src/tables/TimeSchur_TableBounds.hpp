#pragma once

#include "TimeSchur_Table.hpp"

namespace TimeSchur::Details {

/// Encloses a table's values, round-off included, and its derivative.
struct TableBounds {
  double least;
  double most;
  double leastSlope;
  double mostSlope;
};

/// Bounds over [from, to], which must have no switch time inside. At an end that is a switch time
/// they hold for the limit from inside. All are NaN where the table is. For the host only.
TableBounds boundsOver(const Table& table, double from, double to);

}  // namespace TimeSchur::Details
