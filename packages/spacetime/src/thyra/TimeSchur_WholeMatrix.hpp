#pragma once

#include <Thyra_MultiVectorBase.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>

#include "sparse/TimeSchur_SparseMatrix.hpp"
#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// A copy of `matrix` on each rank in space, with the unknowns numbered in the order of the ranks.
/// Its rows must be distributed like its range. Collective in space.
SparseMatrix wholeCopyOf(const Tpetra::CrsMatrix<double>& matrix, const Communicator& comm);

/// The same for a dense matrix that one rank has whole.
SparseMatrix wholeCopyOf(const Thyra::MultiVectorBase<double>& matrix);

}  // namespace TimeSchur::Details
