#include "schur/TimeSchur_RankScan.hpp"

#include <Teuchos_BLAS.hpp>
#include <algorithm>

namespace TimeSchur::Details {

// MPI_Exscan with a user's operation would do, but Open MPI runs it in P rounds by default.
std::vector<double> scanRanks(const Communicator& comm, const double* phi, const double* offset,
                              int width, int columns, Direction direction) {
  const int phiSize = width * width;
  const int offsetSize = width * columns;
  std::vector<double> incoming(offsetSize, 0.0);
  if (comm.size() == 1) return incoming;

  const bool forward = direction == Direction::Forward;
  const auto neighbour = [&](int distance) {
    const int rank = comm.rank() + (forward ? distance : -distance);
    return rank >= 0 && rank < comm.size() ? rank : Communicator::nobody;
  };

  // [Phi | offset] as one matrix: the map across this rank and those it has heard of.
  std::vector<double> own(phiSize + offsetSize);
  for (int j = 0; j < width; ++j) {
    for (int i = 0; i < width; ++i)
      own[j * width + i] = phi[forward ? j * width + i : i * width + j];
  }
  std::copy_n(offset, offsetSize, own.begin() + phiSize);

  std::vector<double> earlier(own.size());
  std::vector<double> joined(own.size());
  const Teuchos::BLAS<int, double> blas;
  for (int distance = 1; distance < comm.size() - 1; distance *= 2) {
    comm.exchange(own.data(), neighbour(distance), earlier.data(), neighbour(-distance),
                  phiSize + offsetSize);
    if (neighbour(-distance) == Communicator::nobody) continue;
    blas.GEMM(Teuchos::NO_TRANS, Teuchos::NO_TRANS, width, width + columns, width, 1.0, own.data(),
              width, earlier.data(), width, 0.0, joined.data(), width);
    for (int i = phiSize; i < phiSize + offsetSize; ++i) joined[i] += own[i];
    own.swap(joined);
  }
  comm.exchange(own.data() + phiSize, neighbour(1), incoming.data(), neighbour(-1), offsetSize);
  return incoming;
}

}  // namespace TimeSchur::Details
