#pragma once

#include "Solving.hpp"
#include "TimeSchur_SpaceTimeSolver.hpp"

namespace TimeSchur::Testing {

/// m(i, x) x'(i) + coupling (5 x(i) - 3 x(i - 1) - x(i + 1)) + reaction x(i)^3 = sin(t + i), on a
/// Map with gaps.
struct Chain {
  static constexpr int size = 7;
  double reaction = 1;
  double coupling = 1;
  double massSlope = 0;  ///< m = 1 + massSlope x^2
  double penalty = 0;    ///< Adds penalty (x - 1) to the first equation.
  /// If set, the model writes this g(t) into x(0), with a zero residual and a one in W.
  std::function<double(double)> imposed;
  bool isAlgebraicAtTheEnd = false;
  bool isExplicit = false;
  bool givesOnlyW = false;
  bool leavesRankEmpty = false;
  double jacobianError = 0;       ///< Added to df/dx in row 3.
  double throwsAfter = HUGE_VAL;  ///< On the last rank in space.

  Teuchos::RCP<const Thyra::ModelEvaluator<double>> on(const SpaceTimeComm& comm) const;
  /// The same equations as a small dense model.
  Model dense() const;
};

/// The model's initial state, whole.
State chainStart();

/// With one rank in space, and with two if they divide the ranks.
std::vector<SpaceTimeComm> splits();

/// The trajectory is kept, and it and the final state are whole.
Result solve(const SpaceTimeComm& comm, const Chain& chain, const Deck& deck);

}  // namespace TimeSchur::Testing
