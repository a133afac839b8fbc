#pragma once

#include <Tpetra_CrsMatrix_fwd.hpp>

#include "sparse/TimeSchur_SparseMatrix.hpp"
#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// A copy of `matrix` on each rank in space, with the unknowns numbered in the order of the ranks.
/// Its rows must be distributed like its range. Collective in space.
SparseMatrix wholeCopyOf(const Tpetra::CrsMatrix<double>& matrix, const Communicator& comm);

}  // namespace TimeSchur::Details
