#pragma once

#include "matrixfree/TimeSchur_DenseMatrix.hpp"
#include "periodic/TimeSchur_PeriodMap.hpp"

namespace TimeSchur::Details {

/// Up to this many unknowns the monodromy matrix is assembled.
bool assemblesMonodromy(const PeriodMap& map);
/// inv(W) M W for W = diag(`weights`), whole on every rank in space. Collective there.
DenseMatrix scaledMonodromy(PeriodMap& map, const std::vector<double>& weights);

struct CyclicOptions {
  double tolerance;  ///< Relative.
  bool isTransposed = false;
  /// A direction that is amplified more is left out, if the solver can tell.
  double mostAmplification = HUGE_VAL;
  bool takesPreconditionerAlone = false;
  /// GMRES then goes without its preconditioner, and so changes no conserved total.
  bool conserves = false;
};

struct CyclicSolution {
  std::vector<double> x;
  /// About the norm of the inverse: how much an error in one period moves the periodic solution.
  double amplification = 0;
  bool isSolved = false;
  /// The rows c with c (I - M) = 0 that the direct solver has left out, one after the other, and
  /// each with a whole state's entries. They have c x = 0. Empty if that cannot be had.
  std::vector<double> conserved = {};
};

/// The periodicity condition u(0) = u(N) puts one block in the corner of the bidiagonal system in
/// time. With all other points eliminated, what is left on the first cut is I - M. For an unknown
/// period it is bordered by dPhi/dT, and by a phase condition that keeps a change normal to that:
///
///   S = [ I - M      -dPhi/dT ]
///       [ dPhi/dT'       0    ]
///
/// Solves S x = b at the map's shot: directly for a small model, and otherwise by Belos. Both
/// vectors end with the period's entry. Collective.
CyclicSolution solveCyclicSchur(PeriodMap& map, const std::vector<double>& b,
                                const CyclicOptions& options);

}  // namespace TimeSchur::Details
