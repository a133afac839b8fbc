#pragma once

// A penalty on the boundary, or equations in different units, make some rows of a matrix far larger
// than the rest. A norm of the residual then sees those rows alone.

#include "spatial/TimeSchur_SpatialOperator.hpp"
#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// About |matrix| |x|, from two products. Collective in space.
std::vector<double> termsOf(const SpatialOperator& matrix, const std::vector<double>& x,
                            const Communicator& comm);

/// Estimates the sizes of this rank's `size` rows. Collective in space, as is the next.
RowSizes rowSizesOf(const SpatialOperator& matrix, int size, const Communicator& comm);

/// Whether a norm of the residual would miss the smaller rows.
bool areUneven(const std::vector<double>& sizes, const Communicator& comm);

/// Repeats the solves of `inverse` until each row's residual is small for the size of that row, and
/// throws SpatialSolveFailure if it stays large. Collective in space.
SpatialOperator refinedByRows(SpatialInverse inverse, SpatialOperator matrix, Communicator comm);

}  // namespace TimeSchur::Details
