#pragma once

#include "fit/TimeSchur_LeastSquares.hpp"

namespace TimeSchur::Details {

struct FitResult {
  std::string failure;  ///< Empty if it has converged.
  std::string warning;
  std::vector<double> x;  ///< The best that was found; empty if no solve succeeded.
  /// The roots of diag(inv(J' J)) r' r / (measurements - unknowns); infinite where there is none.
  /// Unknowns on a bound are held, and do not count.
  std::vector<double> standardErrors;
  double sumOfSquares = NAN;
};

/// Hears of each trial: the restarts from the data, 0 in the fit itself, and the best sum of
/// squares so far.
using FitMonitor = std::function<void(Index restarts, double sumOfSquares)>;

/// Fits the model of `flow` to the measurements. Collective; throws InvalidInput. `goesOn` is asked
/// within and between the solves.
///
/// An oscillation that is out of phase leaves local minima. So the first fits restart the solution
/// from the data, at many times and then at ever fewer, and each is the guess of the next.
FitResult fit(const FitProblem& problem, Flow& flow, const Teuchos::ParameterList& rol,
              const FitMonitor& monitor, const std::function<bool()>& goesOn);

}  // namespace TimeSchur::Details
