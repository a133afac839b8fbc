#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <functional>
#include <memory>
#include <string>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Details {

/// Belos on plain arrays of each rank's entries, which it sees as Tpetra vectors and operators.
class Krylov {
 public:
  using Apply = std::function<void(const double* x, double* y)>;
  struct Outcome {
    bool converged = false;
    int iterations = 0;
    std::string fault = {};  ///< A sentence with what Belos threw, unless a NaN was the cause.
  };

  /// `list` may name a "Solver Type"; the rest is that solver's. Throws InvalidInput.
  Krylov(Teuchos::RCP<const Teuchos::Comm<int>> comm, const Teuchos::ParameterList& list);

  /// x = inv(matrix) b to `tolerance`, unless the list has its own. `preconditioner` acts on the
  /// right and may be empty. If a value turns out not finite, so does x. Collective.
  /// Passes on what the two functions throw.
  Outcome solve(const Apply& matrix, const Apply& preconditioner, Index size, const double* b,
                double* x, double tolerance) const;

 private:
  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
  std::string type_;
  Teuchos::ParameterList list_;
  bool takesTolerance_ = true;
  struct Manager;
  mutable std::shared_ptr<Manager> manager_;  // making one costs more than a small solve
};

}  // namespace TimeSchur::Details
