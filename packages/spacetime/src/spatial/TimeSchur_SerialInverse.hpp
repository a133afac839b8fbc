#pragma once

#include "spatial/TimeSchur_SpatialModel.hpp"

namespace TimeSchur::Details {

/// Whether `factory` is Amesos2's KLU2 and `matrix` one that serialInverse() can gather.
bool isSerialDirect(const Thyra::LinearOpWithSolveFactoryBase<double>& factory,
                    const Teuchos::RCP<const Thyra::LinearOpBase<double>>& matrix);

/// The inverse from a whole copy of `matrix` on each rank in space. KLU2 is serial anyway, and in
/// Trilinos 13.2 its own gathering crashes on Maps with gaps and gives zero from the second solve
/// on. A transpose is factored when first used. Collective in space; passes on what Amesos2 throws.
SpatialOperator serialInverse(
    const Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>>& factory,
    const Teuchos::RCP<const Thyra::LinearOpBase<double>>& matrix, const Communicator& comm);

}  // namespace TimeSchur::Details
