#include "TimeSchur_Team.hpp"

#include <thread>

namespace TimeSchur::Driver {

Team::Team(MPI_Comm comm) {
  MPI_Comm_dup(comm, &comm_);
  MPI_Comm_dup(comm, &meetingComm_);
  MPI_Comm_rank(comm_, &rank_);
  MPI_Comm_size(comm_, &size_);
}

Team::~Team() {
  MPI_Comm_free(&meetingComm_);
  MPI_Comm_free(&comm_);
}

Outcome Team::agree(const Outcome& local) const {
  int source = local.succeeded() ? size_ : rank_;
  MPI_Allreduce(MPI_IN_PLACE, &source, 1, MPI_INT, MPI_MIN, comm_);
  if (source == size_) return local;

  int status = static_cast<int>(local.status);
  int length = static_cast<int>(local.message.size());
  MPI_Bcast(&status, 1, MPI_INT, source, comm_);
  MPI_Bcast(&length, 1, MPI_INT, source, comm_);
  std::string message = local.message;
  message.resize(length);
  MPI_Bcast(message.data(), length, MPI_CHAR, source, comm_);
  return {static_cast<Status>(status), message};
}

void Team::onRoot(const std::function<void()>& action) const {
  agree(isRoot() ? attempt(action) : Outcome{}).throwIfFailed();
}

void Team::sendToRoot(std::string_view bytes) const {
  MPI_Ssend(bytes.data(), static_cast<int>(bytes.size()), MPI_CHAR, 0, 0, comm_);
}

void Team::receive(int rank, std::string& bytes) const {
  MPI_Status status;
  MPI_Probe(rank, 0, comm_, &status);
  int length = 0;
  MPI_Get_count(&status, MPI_CHAR, &length);
  bytes.resize(length);
  MPI_Recv(bytes.data(), length, MPI_CHAR, rank, 0, comm_, MPI_STATUS_IGNORE);
}

void Team::meet() const {
  // A blocking barrier would not match the non-blocking one in meetWithin().
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(meetingComm_, &request);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
}

bool Team::meetWithin(std::chrono::seconds patience) const {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(meetingComm_, &request);
  while (std::chrono::steady_clock::now() < deadline) {
    int done = 0;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (done != 0) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return false;
}

void Team::abort(Status status) const { MPI_Abort(comm_, static_cast<int>(status)); }

}  // namespace TimeSchur::Driver
