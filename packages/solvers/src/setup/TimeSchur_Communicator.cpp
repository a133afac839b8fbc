#include "TimeSchur_Communicator.hpp"

#include <Teuchos_DefaultMpiComm.hpp>

#include "TimeSchur_InvalidInput.hpp"

namespace TimeSchur::Details {
namespace {

Teuchos::RCP<const Teuchos::Comm<int>> duplicate(
    const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  if (comm.is_null()) throw InvalidInput("The communicator is null.");
  return comm->duplicate();
}

}  // namespace

Communicator::Communicator(const Teuchos::RCP<const Teuchos::Comm<int>>& comm)
    : comm_(duplicate(comm)),
      raw_(MPI_COMM_SELF),
      rank_(comm_->getRank()),
      size_(comm_->getSize()) {
  if (const auto* mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(comm_.get())) {
    raw_ = *mpi->getRawMpiComm();
  }
}

void Communicator::max(double* values, int count) const {
  if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, raw_);
}

void Communicator::sum(double* values, int count) const {
  if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, raw_);
}

double Communicator::max(double value) const {
  max(&value, 1);
  return value;
}

double Communicator::sum(double value) const {
  sum(&value, 1);
  return value;
}

Index Communicator::min(Index value) const {
  if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT64_T, MPI_MIN, raw_);
  return value;
}

void Communicator::broadcast(double* values, int count, int root) const {
  if (size_ > 1) MPI_Bcast(values, count, MPI_DOUBLE, root, raw_);
}

void Communicator::exchange(const double* sent, int destination, double* received, int source,
                            int count) const {
  if (destination == nobody && source == nobody) return;
  const auto peer = [](int rank) { return rank == nobody ? MPI_PROC_NULL : rank; };
  MPI_Sendrecv(sent, count, MPI_DOUBLE, peer(destination), 0, received, count, MPI_DOUBLE,
               peer(source), 0, raw_, MPI_STATUS_IGNORE);
}

std::string Communicator::firstMessage(const std::string& message) const {
  if (size_ == 1) return message;
  const int root = static_cast<int>(min(message.empty() ? size_ : rank_));
  if (root == size_) return {};
  std::string first = message;
  int length = static_cast<int>(first.size());
  MPI_Bcast(&length, 1, MPI_INT, root, raw_);
  first.resize(length);
  MPI_Bcast(first.data(), length, MPI_CHAR, root, raw_);
  return first;
}

}  // namespace TimeSchur::Details
