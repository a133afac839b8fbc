#pragma once

#include "TimeSchur_PeriodicResult.hpp"
#include "periodic/TimeSchur_Shooting.hpp"

namespace TimeSchur::Details {

/// Fills in `result` for the solution `x`, at which `shooting` has converged: one solve of it, and
/// its multipliers and stability. If its tangents prove inaccurate, they are mended and `x` is
/// found again. Returns why it is no solution after all, or else an empty string. Collective.
std::string analyzeSolution(Shooting& shooting, std::vector<double>& x, PeriodicResult& result);

}  // namespace TimeSchur::Details
