#pragma once

// What the model's f and Jacobian at single points tell. None of it applies to a field.

#include <vector>

#include "TimeSchur_Integrator.hpp"

namespace TimeSchur::Details {

/// About 1 / |inv(M) df/du|, which no mode is faster than; infinite if that is not known.
double fastestTimeScale(const Integrator& integrator, double t, const double* state);

/// Whether f is zero at `state`, but for the round-off of its terms.
bool isAtRest(const Integrator& integrator, double t, const double* state);

/// A jump in f before a pair's first stage, or after its last, changes one step and two alike, so
/// their difference misses it. Returns the error that it causes in each component, or nothing if
/// there is none. `states` are those at `from`, halfway and at `to`.
std::vector<double> hiddenJump(const Integrator& integrator, const Scheme& scheme, double from,
                               double to, const double* states);

}  // namespace TimeSchur::Details
