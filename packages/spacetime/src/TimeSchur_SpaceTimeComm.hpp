#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>

namespace TimeSchur {

/// A communicator split into groups of consecutive ranks. Each group holds a whole copy of the
/// model, built on space(), and works on its own part of time.
class SpaceTimeComm {
 public:
  using CommPointer = Teuchos::RCP<const Teuchos::Comm<int>>;

  /// Collective over `comm`. Throws InvalidInput unless `ranksInSpace` divides its size.
  SpaceTimeComm(const CommPointer& comm, int ranksInSpace);

  const CommPointer& all() const { return all_; }
  const CommPointer& space() const { return space_; }
  /// The ranks that hold the same part of the state at other times.
  const CommPointer& time() const { return time_; }

 private:
  CommPointer all_;
  CommPointer space_;
  CommPointer time_;
};

}  // namespace TimeSchur
