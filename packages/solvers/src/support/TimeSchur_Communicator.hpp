#pragma once

#include <mpi.h>

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>
#include <functional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Details {

/// Private duplicates of the user's communicators, with the few exchanges the method needs. Copies
/// share them. Ranks are those in time; for a distributed model each stands for all ranks of its
/// communicator in space. Every function but the accessors and exchange() is collective.
class Communicator {
 public:
  static constexpr int nobody = -1;

  explicit Communicator(const Teuchos::RCP<const Teuchos::Comm<int>>& time,
                        const Teuchos::RCP<const Teuchos::Comm<int>>& space = Teuchos::null);

  int rank() const { return rank_; }
  int size() const { return size_; }
  int rankInSpace() const { return space_.is_null() ? 0 : space_->getRank(); }
  int sizeInSpace() const { return space_.is_null() ? 1 : space_->getSize(); }
  bool isRoot() const { return rank_ == 0 && rankInSpace() == 0; }
  const Teuchos::RCP<const Teuchos::Comm<int>>& teuchos() const { return comm_; }

  /// This rank among those in time that share its node, and their number.
  std::pair<int, int> rankOnNode() const;

  /// Over time and space. Arrays are reduced in place, and no value may be NaN.
  void max(double* values, int count) const;
  double max(double value) const;
  double sum(double value) const;
  Index min(Index value) const;
  bool any(bool here) const { return !all(!here); }
  bool all(bool here) const { return min(here ? 1 : 0) == 1; }

  void maxInTime(double* values, int count) const;
  void sumInTime(double* values, int count) const;
  void sumInSpace(double* values, int count) const;
  void maxInSpace(double* values, int count) const;
  double maxInSpace(double value) const;
  bool anyInSpace(bool here) const { return maxInSpace(here ? 1 : 0) > 0; }
  bool allInSpace(bool here) const { return !anyInSpace(!here); }
  Index sumInSpace(Index count) const;
  /// The same over the ranks before this one.
  Index offsetInSpace(Index count) const;
  /// The `count` values of every rank in space, one rank after the other.
  std::vector<double> joinInSpace(const double* values, int count) const;
  /// The same for the ranks in time.
  std::vector<double> joinInTime(const double* values, int count) const;

  /// The `item`, which is plain data, of every rank in time.
  template <class Item>
  std::vector<Item> gatherInTime(const Item& item) const {
    static_assert(std::is_trivially_copyable_v<Item>);
    std::vector<Item> items(size_, item);
    if (size_ > 1)
      MPI_Allgather(&item, sizeof item, MPI_BYTE, items.data(), sizeof item, MPI_BYTE, raw_);
    return items;
  }

  void broadcast(double* values, int count, int root) const;
  /// Gives `items`, which are plain data, the size and content that they have on `root`.
  template <class Item>
  void broadcast(std::vector<Item>& items, int root) const {
    static_assert(std::is_trivially_copyable_v<Item>);
    auto count = static_cast<double>(items.size());
    broadcast(&count, 1, root);
    items.resize(static_cast<std::size_t>(count));
    if (size_ > 1)
      MPI_Bcast(items.data(), static_cast<int>(items.size() * sizeof(Item)), MPI_BYTE, root, raw_);
  }

  /// Sends to one rank and receives from another; either may be `nobody`.
  void exchange(const double* sent, int destination, double* received, int source, int count) const;

  /// The message of the lowest rank that has one, or else an empty string.
  std::string firstMessage(const std::string& message) const;
  std::string firstMessageInSpace(const std::string& message) const;
  /// If `action` throws on any rank, throws InvalidInput with the first message on all.
  void refuseTogether(const std::function<void()>& action) const;

 private:
  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
  Teuchos::RCP<const Teuchos::Comm<int>> space_;
  MPI_Comm raw_;  // MPI_COMM_SELF where there is one rank
  MPI_Comm rawSpace_;
  int rank_;
  int size_;
};

}  // namespace TimeSchur::Details
