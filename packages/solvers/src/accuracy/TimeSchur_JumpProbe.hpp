#pragma once

#include <vector>

#include "TimeSchur_Integrator.hpp"

namespace TimeSchur::Details {

/// A jump or kink in f before a pair's first stage, or after its last, changes one step and two
/// alike, so their difference misses it. Returns the error that it causes in each component, or
/// nothing if there is none. `states` are those at `from`, halfway and at `to`. Collective in
/// space.
std::vector<double> hiddenJump(const Integrator& integrator, const Scheme& scheme, double from,
                               double to, const double* states);

}  // namespace TimeSchur::Details
