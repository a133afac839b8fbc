#pragma once

// For a model that gives no W, or no solver for it. All is collective in space, and has no
// transpose.

#include <functional>

#include "krylov/TimeSchur_Krylov.hpp"
#include "spatial/TimeSchur_SpatialModel.hpp"

namespace TimeSchur::Details {

/// dF/dx at `point`, by forward differences of model.residual(). `model` must outlive it.
SpatialOperator stiffnessByDifferences(SpatialModel& model, const FieldPoint& point);

/// alpha I + `matrix`.
SpatialOperator shifted(SpatialOperator matrix, double alpha, int size);

/// The inverse of `matrix` by `krylov`, which must outlive it. `preconditioner` may be empty.
SpatialOperator inverseByKrylov(const Krylov& krylov, SpatialOperator matrix,
                                SpatialOperator preconditioner, int size);

}  // namespace TimeSchur::Details
