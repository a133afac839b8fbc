#pragma once

#include "model/TimeSchur_Integrator.hpp"

namespace TimeSchur::Details {

/// Looks ahead from `state` for the size that each unknown will have, in its own units, and gives
/// the `integrator` its shares. Later calls serve the unknowns that nothing had reached. Collective
/// in space.
///
/// One implicit step to the `end` finds the sizes to within a few decades, which is enough for a
/// floor: it reaches along any chain of unknowns, and damps what would grow.
void findShares(Integrator& integrator, double t, const double* state, double end, Work& work);

}  // namespace TimeSchur::Details
