#pragma once

#include <vector>

#include "model/TimeSchur_Method.hpp"
#include "model/TimeSchur_Work.hpp"

namespace TimeSchur::Details {

/// What a model tells error control about its steps. All is collective in space and does not throw.
class ErrorModel {
 public:
  virtual ~ErrorModel() = default;

  virtual int order(Method method) const = 0;
  /// To what the stages of a step with the relative error `tolerance` need be solved, if the step
  /// serves only to estimate; 0 for the "Local Tolerance".
  virtual double stageTolerance(double tolerance) const = 0;
  /// A first step from `state` that damps no growing mode, with `span` left to go.
  virtual double firstStep(double t, const double* state, double span) const = 0;
  /// The error in each unknown from a jump or kink in f that no stage of a pair of steps has seen;
  /// empty if there is none. `states` are those at `from`, halfway and at `to`.
  virtual std::vector<double> hiddenJump(double from, double to, const double* states,
                                         Work& work) const = 0;
};

}  // namespace TimeSchur::Details
