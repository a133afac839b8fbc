#pragma once

#include <vector>

#include "TimeSchur_Integrator.hpp"

namespace TimeSchur::Details {

/// A rough solution, for the initial guess. It takes large adaptive steps of an L-stable method, so
/// it is safe on stiff problems, and its cost depends on the dynamics but not on the number of
/// steps or subdomains. Every rank makes its own, without communication.
class Prediction {
 public:
  /// The constant `state`, from point `firstPoint` of the grid on.
  Prediction(TimeGrid grid, Index firstPoint, const double* state, int size);

  /// Extends the prediction towards `lastPoint`, in at most `budget` steps. Returns the last point
  /// that it covers, which is earlier if the budget runs out or a step fails.
  Index extend(Integrator& integrator, Index lastPoint, Index budget);

  /// The state at time `t`; past the end, the last state. Quickest for neighbouring times.
  void stateAt(double t, double* state) const;

 private:
  double relativeError(const double* start, const double* rough, const double* better,
                       const std::vector<double>& largest) const;

  TimeGrid grid_;
  int size_;
  std::vector<double> times_;   // the ends of the steps
  std::vector<double> states_;  // at those ends and in the middle between them
  mutable std::size_t cursor_ = 0;
};

}  // namespace TimeSchur::Details
