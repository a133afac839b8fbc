#pragma once

// What the operators of small and of sparse models share.

#include <vector>

#include "model/TimeSchur_Discretization.hpp"
#include "model/TimeSchur_ElementMaps.hpp"

namespace TimeSchur::Details {

/// All steps of the given grid, on at least two levels unless the parameters say otherwise.
Window wholeWindow(const Discretization& discretization);

/// g(j) = map(x(j - 1)) - Phi(j) x(j - 1), for the maps' `values` at x. Collective.
PointValues offsetsOf(const PointValues& x, const MapValues& values);

/// A copy of `offsets` with `state` at point 0. Collective; throws InvalidInput for an unfit state.
PointValues startingFrom(const std::vector<double>& state, const PointValues& offsets,
                         const Level& level, const Discretization& discretization);

}  // namespace TimeSchur::Details
