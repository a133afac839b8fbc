#pragma once

#include "function/TimeSchur_UserSteps.hpp"
#include "grid/TimeSchur_Hierarchy.hpp"
#include "grid/TimeSchur_Path.hpp"

namespace TimeSchur::Details {

/// Extends `path`, which ends on the grid's point `first`, across the steps of `hierarchy` in at
/// most `budget` tries of a pair of coarse steps. Collective in space.
Work predictByCoarseSteps(const UserSteps& user, const TimeGrid& grid, Index first,
                          const Hierarchy& hierarchy, Index budget, Path& path);

}  // namespace TimeSchur::Details
