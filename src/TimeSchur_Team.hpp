#pragma once

#include <mpi.h>

#include <chrono>
#include <functional>
#include <string>
#include <string_view>

#include "TimeSchur_Outcome.hpp"

namespace TimeSchur::Driver {

/// The ranks of a run, on private duplicates of their communicator. Only the root, rank 0, prints
/// and writes files. Construction and destruction are collective.
class Team {
 public:
  explicit Team(MPI_Comm comm);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  int size() const { return size_; }
  bool isRoot() const { return rank_ == 0; }

  /// The failure of the lowest rank that has one, or else `local`. Collective.
  Outcome agree(const Outcome& local) const;
  /// Runs `action` on the root; what it throws is thrown on every rank. Collective.
  void onRoot(const std::function<void()>& action) const;

  /// Returns only once the root is receiving, so that messages never pile up there.
  void sendToRoot(std::string_view bytes) const;
  /// On the root, replaces `bytes` by the next message from `rank`.
  void receive(int rank, std::string& bytes) const;

  /// Waits for every rank to make this call or the next, whatever other calls are pending.
  void meet() const;
  /// False if some rank has not come in time, after which only abort() may follow.
  bool meetWithin(std::chrono::seconds patience) const;
  void abort(Status status) const;

 private:
  MPI_Comm comm_ = MPI_COMM_NULL;
  MPI_Comm meetingComm_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace TimeSchur::Driver
