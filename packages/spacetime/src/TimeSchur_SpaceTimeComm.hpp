#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>

namespace TimeSchur {

/// A communicator split into groups of consecutive ranks. Each group holds a whole copy of the
/// model, built on space(), and works on its own part of time.
class SpaceTimeComm {
 public:
  /// Collective over `comm`. Throws InvalidInput unless `ranksInSpace` divides its size.
  SpaceTimeComm(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, int ranksInSpace);

  /// The ranks of `comm`.
  const Teuchos::RCP<const Teuchos::Comm<int>>& all() const { return all_; }
  /// This rank's group.
  const Teuchos::RCP<const Teuchos::Comm<int>>& space() const { return space_; }
  /// The ranks that hold the same part of the state at other times.
  const Teuchos::RCP<const Teuchos::Comm<int>>& time() const { return time_; }

 private:
  Teuchos::RCP<const Teuchos::Comm<int>> all_;
  Teuchos::RCP<const Teuchos::Comm<int>> space_;
  Teuchos::RCP<const Teuchos::Comm<int>> time_;
};

}  // namespace TimeSchur
