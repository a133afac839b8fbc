#pragma once

#include <vector>

#include "schur/TimeSchur_LinearSystem.hpp"

namespace TimeSchur::Details {

/// Each rank has a map in -> Phi in + offset, with `columns` columns, and feeds the next rank.
/// Returns what comes into this rank when zero goes into the first, in ceil(log2 P) + 1 rounds.
/// Transposed, the maps have Phi' and each rank feeds the one before. Collective.
std::vector<double> scanRanks(const Communicator& comm, const double* phi, const double* offset,
                              int width, int columns, Direction direction);

}  // namespace TimeSchur::Details
