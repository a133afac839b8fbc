#pragma once

// Newton's method for the stages of a large model. All is collective in space.

#include <exception>

#include "spatial/TimeSchur_SpatialModel.hpp"
#include "sweeps/TimeSchur_Sweep.hpp"

namespace TimeSchur::Details {

class FailedStep : public std::exception {
 public:
  explicit FailedStep(StepFailure failure) : cause(failure) {}
  StepFailure cause;
};

/// Some columns of unknowns y, and how they give the model's arguments.
struct StageEquations {
  Index length;
  int columns;
  const double* start;  ///< The state that each column sets out from.
  double scale;         ///< Turns an unknown into a change of the state.
  std::function<void(const double* y, double* residual)> evaluate;
  std::function<RowSizes()> linearize;  ///< At the last evaluation.
  std::function<void(double* residual)> solve;
};

/// Iterates from y = 0. Throws FailedStep, and passes on what `equations` throw.
void solveByNewton(const SpatialModel& model, const StageEquations& equations, double tolerance,
                   double* unknowns);

/// The largest entry of each column; infinite if one is not finite.
std::vector<double> columnNorms(const Communicator& comm, const double* values, Index length,
                                int columns);

}  // namespace TimeSchur::Details
