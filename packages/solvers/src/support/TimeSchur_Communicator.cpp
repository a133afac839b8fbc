#include "support/TimeSchur_Communicator.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <limits>
#include <numeric>

#include "TimeSchur_InvalidInput.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

Teuchos::RCP<const Teuchos::Comm<int>> duplicate(
    const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  if (comm.is_null()) throw InvalidInput("The communicator is null.");
  return comm->duplicate();
}

MPI_Comm rawOf(const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  return comm.is_null() || comm->getSize() == 1 ? MPI_COMM_SELF : Teuchos::getRawMpiComm(*comm);
}

void reduce(void* values, int count, MPI_Datatype type, MPI_Op operation, MPI_Comm comm) {
  if (comm != MPI_COMM_SELF) MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, comm);
}

std::vector<double> joinOn(MPI_Comm comm, int ranks, const double* values, int count) {
  if (comm == MPI_COMM_SELF) return {values, values + count};
  std::vector<int> counts(ranks);
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, comm);
  std::vector<int> offsets(counts.size() + 1, 0);
  std::partial_sum(counts.begin(), counts.end(), offsets.begin() + 1);
  std::vector<double> joined(offsets.back());
  MPI_Allgatherv(values, count, MPI_DOUBLE, joined.data(), counts.data(), offsets.data(),
                 MPI_DOUBLE, comm);
  return joined;
}

std::string firstMessageOn(MPI_Comm comm, std::string message) {
  if (comm == MPI_COMM_SELF) return message;
  constexpr int none = std::numeric_limits<int>::max();
  int root = none;
  if (!message.empty()) MPI_Comm_rank(comm, &root);
  reduce(&root, 1, MPI_INT, MPI_MIN, comm);
  if (root == none) return message;
  int length = static_cast<int>(message.size());
  MPI_Bcast(&length, 1, MPI_INT, root, comm);
  message.resize(length);
  MPI_Bcast(message.data(), length, MPI_CHAR, root, comm);
  return message;
}

}  // namespace

Communicator::Communicator(const Teuchos::RCP<const Teuchos::Comm<int>>& time,
                           const Teuchos::RCP<const Teuchos::Comm<int>>& space)
    : comm_(duplicate(time)),
      space_(space.is_null() ? space : duplicate(space)),
      raw_(rawOf(comm_)),
      rawSpace_(rawOf(space_)),
      rank_(comm_->getRank()),
      size_(comm_->getSize()) {}

std::pair<int, int> Communicator::rankOnNode() const {
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(raw_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  std::pair<int, int> found;
  MPI_Comm_rank(node, &found.first);
  MPI_Comm_size(node, &found.second);
  MPI_Comm_free(&node);
  return found;
}

void Communicator::max(double* values, int count) const {
  maxInSpace(values, count);
  maxInTime(values, count);
}

double Communicator::max(double value) const {
  max(&value, 1);
  return value;
}

double Communicator::sum(double value) const {
  sumInSpace(&value, 1);
  sumInTime(&value, 1);
  return value;
}

Index Communicator::min(Index value) const {
  for (MPI_Comm comm : {rawSpace_, raw_}) reduce(&value, 1, MPI_INT64_T, MPI_MIN, comm);
  return value;
}

void Communicator::maxInTime(double* values, int count) const {
  reduce(values, count, MPI_DOUBLE, MPI_MAX, raw_);
}

void Communicator::sumInTime(double* values, int count) const {
  reduce(values, count, MPI_DOUBLE, MPI_SUM, raw_);
}

void Communicator::sumInSpace(double* values, int count) const {
  reduce(values, count, MPI_DOUBLE, MPI_SUM, rawSpace_);
}

void Communicator::maxInSpace(double* values, int count) const {
  reduce(values, count, MPI_DOUBLE, MPI_MAX, rawSpace_);
}

double Communicator::maxInSpace(double value) const {
  maxInSpace(&value, 1);
  return value;
}

Index Communicator::sumInSpace(Index count) const {
  reduce(&count, 1, MPI_INT64_T, MPI_SUM, rawSpace_);
  return count;
}

Index Communicator::offsetInSpace(Index count) const {
  Index end = count;
  if (rawSpace_ != MPI_COMM_SELF) MPI_Scan(&count, &end, 1, MPI_INT64_T, MPI_SUM, rawSpace_);
  return end - count;
}

std::vector<double> Communicator::joinInSpace(const double* values, int count) const {
  return joinOn(rawSpace_, sizeInSpace(), values, count);
}

std::vector<double> Communicator::joinInTime(const double* values, int count) const {
  return joinOn(raw_, size_, values, count);
}

std::string Communicator::firstMessageInSpace(const std::string& message) const {
  return firstMessageOn(rawSpace_, message);
}

void Communicator::broadcast(double* values, int count, int root) const {
  if (size_ > 1) MPI_Bcast(values, count, MPI_DOUBLE, root, raw_);
}

void Communicator::exchange(const double* sent, int destination, double* received, int source,
                            int count) const {
  if (destination == nobody && source == nobody) return;
  const auto peer = [](int rank) { return rank == nobody ? MPI_PROC_NULL : rank; };
  MPI_Sendrecv(sent, destination == nobody ? 0 : count, MPI_DOUBLE, peer(destination), 0, received,
               source == nobody ? 0 : count, MPI_DOUBLE, peer(source), 0, raw_, MPI_STATUS_IGNORE);
}

std::string Communicator::firstMessage(const std::string& message) const {
  return firstMessageOn(raw_, firstMessageInSpace(message));
}

void Communicator::refuseTogether(const std::function<void()>& action) const {
  const std::string error = firstMessage(messageOf(action));
  if (!error.empty()) throw InvalidInput(error);
}

}  // namespace TimeSchur::Details
