#pragma once

#include <optional>

#include "krylov/TimeSchur_Krylov.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// For Belos. Its plain GMRES ends with one more sweep, for a true residual that Newton finds
/// anyway.
Teuchos::ParameterList flexibleGmres();

/// How the Schur complement of a large model is solved with.
class SolverInTime {
 public:
  /// Collective over `all`, the ranks in space and time. Throws InvalidInput.
  SolverInTime(const Teuchos::Comm<int>& all, const LinearSettings& settings, bool isLinear,
               bool assembles);

  /// Or else Belos iterates on it matrix-free.
  bool assembles() const { return assembles_; }
  /// Whether the model is linear, and the parameters leave the Krylov solver to us.
  bool trustsReducedSolves() const { return shortGmres_.has_value(); }
  /// Whether they ask for Belos even where the preconditioner has the solution.
  bool mustIterate() const { return mustIterate_; }
  /// `isNearlyExact` says that the preconditioner is about exact.
  const Krylov& krylov(bool isNearlyExact) const {
    return isNearlyExact && shortGmres_ ? *shortGmres_ : general_;
  }

 private:
  bool assembles_;
  bool mustIterate_;
  Krylov general_;
  std::optional<Krylov> shortGmres_;
};

}  // namespace TimeSchur::Details
