#pragma once

#include <optional>

#include "spatial/TimeSchur_Pivoting.hpp"
#include "spatial/TimeSchur_SpatialOperator.hpp"
#include "steppers/TimeSchur_StageModes.hpp"
#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// What a sparse factorization and its solves take, in nanoseconds. docs/performance.md says how
/// the constants were found.
struct DirectCosts {
  DirectCosts(const Fill& fill, const SparsePattern& matrix);

  double factorization;
  double solve;
  double laneSolve;     ///< For each of fieldLanes lanes that share the factors.
  double ownLaneSolve;  ///< The same if each has its own.
};

/// Factors matrices that every rank in space has whole, with the unknowns in the order of the
/// ranks. It keeps the analysis of their pattern, and the pivots for as long as they are stable.
///
/// The inverses act on each rank's own entries and are collective in space. A singular matrix
/// throws SpatialSolveFailure.
class DirectSolver {
 public:
  /// Collective in space. With `triesSolves` it finds out whether an inverse isExact.
  DirectSolver(Communicator comm, int size, bool triesSolves);

  DirectCosts costsFor(const SparseMatrix& matrix);

  SpatialInverse invert(const SparseMatrix& matrix);

  /// With one of the `matrices` for each of fieldLanes lanes.
  SpatialInverse invertByLane(const std::vector<SparseMatrix>& matrices);

  /// The inverse of I x M + h a x K, for `stages` vectors that follow each other. In the
  /// eigenvectors of a, that is one matrix M + h lambda K for each of its `modes`.
  SpatialInverse invertStages(const SparseMatrix& mass, const SparseMatrix& stiffness, double h,
                              const StageModes& modes, int stages);

 private:
  template <class Entry>
  class Factors;
  class StageFactors;

  Pivoting& pivotingFor(const std::shared_ptr<const SparsePattern>& pattern);
  template <class Entry>
  std::shared_ptr<const Factors<Entry>> factor(const std::shared_ptr<const SparsePattern>& pattern,
                                               const std::vector<Entry>& values);
  /// With all but `apply` and `isExact` filled in, for `times` the work of a real matrix.
  SpatialInverse describe(const SparseMatrix& matrix, double times);

  Communicator comm_;
  int size_;
  Index offset_;  // of this rank's entries in a whole vector
  bool triesSolves_;
  std::optional<Pivoting> pivoting_;
  std::shared_ptr<const Elimination> held_;
};

}  // namespace TimeSchur::Details
