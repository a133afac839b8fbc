// Newton's method for the stages of a large model. All is collective in space.
#pragma once

#include <exception>
#include <functional>
#include <vector>

#include "spatial/TimeSchur_SpatialModel.hpp"
#include "sweeps/TimeSchur_Sweep.hpp"

namespace TimeSchur::Details {

class FailedStep : public std::exception {
 public:
  explicit FailedStep(StepFailure failure) : cause(failure) {}
  StepFailure cause;
};

/// The equations for the unknowns y of one stage, or of several that follow each other.
struct StageEquations {
  int stages;
  int lanes;
  const double* start;  ///< The state that they set out from.
  double scale;         ///< Turns an unknown into a change of the state.
  double duration;      ///< The h of their matrix M / h + K.
  std::function<void(const double* y, double* residual)> evaluate;
};

/// Iterates from y = 0 with the inverses that `linearize` gives at the last evaluation. Throws
/// FailedStep or UnfitModel, and passes on what the functions throw.
void solveByNewton(const SpatialModel& model, const StageEquations& equations,
                   const std::function<SpatialInverse()>& linearize, double tolerance,
                   double* unknowns);

/// Whether a small `update`, found from `residual`, is small because the root is near, and not
/// because the matrix is too large: a move of the relative `tolerance` along it must change the
/// residual by half of itself. `rowSizes` may be null. Leaves `unknowns` as they are.
bool rootIsNear(const SpatialModel& model, const StageEquations& equations, const double* residual,
                const double* update, const RowSizes& rowSizes, double tolerance, double* unknowns);

/// The largest of `length` entries in each lane; infinite if one is not finite.
std::vector<double> laneNorms(const Communicator& comm, const double* values, Index length,
                              int lanes);

}  // namespace TimeSchur::Details
