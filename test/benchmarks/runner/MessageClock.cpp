// A logical clock that follows each message, through the MPI profiling interface. Counting each
// rank's calls would not do: a relay through all ranks takes P rounds but one call a rank.

#include "MessageClock.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace {

struct Clock {
  bool isRunning = false;
  std::array<double, 2> path{};  // messages and bytes on the longest chain that ends here
  double collectives = 0;
  double untracedCalls = 0;
} messageClock;

void addToPath(double messages, int count, MPI_Datatype type) {
  int size = 0;
  PMPI_Type_size(type, &size);
  messageClock.path[0] += messages;
  messageClock.path[1] += messages * count * size;
}

int ranksOf(MPI_Comm comm) {
  int ranks = 1;
  PMPI_Comm_size(comm, &ranks);
  return ranks;
}

/// What the MPI library does inside is not visible, so a collective counts as a binary tree.
void noteCollective(int count, MPI_Datatype type, MPI_Comm comm) {
  if (!messageClock.isRunning) return;
  PMPI_Allreduce(MPI_IN_PLACE, messageClock.path.data(), 2, MPI_DOUBLE, MPI_MAX, comm);
  addToPath(std::ceil(std::log2(ranksOf(comm))), count, type);
  ++messageClock.collectives;
}

/// The messages double in size, and add up to the `total` that each rank gets.
void noteGather(int total, MPI_Datatype type, MPI_Comm comm) {
  if (!messageClock.isRunning) return;
  noteCollective(0, type, comm);
  int size = 0;
  PMPI_Type_size(type, &size);
  messageClock.path[1] += static_cast<double>(total) * size;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

int MPI_Sendrecv(const void* sent, int sentCount, MPI_Datatype sentType, int destination,
                 int sentTag, void* received, int count, MPI_Datatype type, int source, int tag,
                 MPI_Comm comm, MPI_Status* status) {
  if (messageClock.isRunning) {
    std::array<double, 2> sender{};
    PMPI_Sendrecv(messageClock.path.data(), 2, MPI_DOUBLE, destination, sentTag, sender.data(), 2,
                  MPI_DOUBLE, source, tag, comm, MPI_STATUS_IGNORE);
    for (int i : {0, 1}) messageClock.path[i] = std::max(messageClock.path[i], sender[i]);
    addToPath(1, count, type);
  }
  return PMPI_Sendrecv(sent, sentCount, sentType, destination, sentTag, received, count, type,
                       source, tag, comm, status);
}

int MPI_Allreduce(const void* sent, void* received, int count, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm comm) {
  noteCollective(count, type, comm);
  return PMPI_Allreduce(sent, received, count, type, operation, comm);
}

int MPI_Bcast(void* values, int count, MPI_Datatype type, int root, MPI_Comm comm) {
  noteCollective(count, type, comm);
  return PMPI_Bcast(values, count, type, root, comm);
}

int MPI_Allgather(const void* sent, int sentCount, MPI_Datatype sentType, void* received, int count,
                  MPI_Datatype type, MPI_Comm comm) {
  noteGather(count * ranksOf(comm), type, comm);
  return PMPI_Allgather(sent, sentCount, sentType, received, count, type, comm);
}

int MPI_Allgatherv(const void* sent, int sentCount, MPI_Datatype sentType, void* received,
                   const int* counts, const int* offsets, MPI_Datatype type, MPI_Comm comm) {
  noteGather(std::accumulate(counts, counts + ranksOf(comm), 0), type, comm);
  return PMPI_Allgatherv(sent, sentCount, sentType, received, counts, offsets, type, comm);
}

// The solver uses none of the rest. If it starts to, the benchmark fails until they are traced.

int MPI_Send(const void* sent, int count, MPI_Datatype type, int destination, int tag,
             MPI_Comm comm) {
  ++messageClock.untracedCalls;
  return PMPI_Send(sent, count, type, destination, tag, comm);
}

int MPI_Isend(const void* sent, int count, MPI_Datatype type, int destination, int tag,
              MPI_Comm comm, MPI_Request* request) {
  ++messageClock.untracedCalls;
  return PMPI_Isend(sent, count, type, destination, tag, comm, request);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)

namespace TimeSchur::Benchmarks {

Solve withMessageClock(Solve solve) {
  return [solve = std::move(solve)] {
    messageClock = {true};
    Answer answer = solve();
    messageClock.isRunning = false;
    double most[] = {messageClock.path[0], messageClock.path[1], messageClock.collectives,
                     messageClock.untracedCalls};
    MPI_Allreduce(MPI_IN_PLACE, most, 4, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    answer.figures.insert({{"messages", most[0]},
                           {"bytes", most[1]},
                           {"collectives", most[2]},
                           {"untraced calls", most[3]}});
    return answer;
  };
}

}  // namespace TimeSchur::Benchmarks
