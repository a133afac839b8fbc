#pragma once

#include <mpi.h>

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>
#include <string>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Details {

/// A private duplicate of the user's communicator, with the few exchanges the method needs.
/// Copies share it. Every function but the accessors and exchange() is collective.
class Communicator {
 public:
  static constexpr int nobody = -1;

  explicit Communicator(const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

  int rank() const { return rank_; }
  int size() const { return size_; }
  MPI_Comm raw() const { return raw_; }
  const Teuchos::RCP<const Teuchos::Comm<int>>& teuchos() const { return comm_; }

  /// In place. No value may be NaN.
  void max(double* values, int count) const;
  void sum(double* values, int count) const;
  double max(double value) const;
  double sum(double value) const;
  Index min(Index value) const;
  void broadcast(double* values, int count, int root) const;

  /// Sends to one rank and receives from another; either may be `nobody`.
  void exchange(const double* sent, int destination, double* received, int source, int count) const;

  /// The message of the lowest rank that has one, or else an empty string.
  std::string firstMessage(const std::string& message) const;

 private:
  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
  MPI_Comm raw_;
  int rank_;
  int size_;
};

}  // namespace TimeSchur::Details
