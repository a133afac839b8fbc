#pragma once

#include <vector>

#include "model/TimeSchur_Integrator.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// The local error of a pair of steps, from one step across both, as a fraction of the tolerance.
class ErrorNorm {
 public:
  ErrorNorm(const ErrorTolerances& tolerances, Method method, const Integrator& integrator);

  /// The largest over this rank's components; infinite if a value is not finite. `states` are those
  /// at `from`, halfway and at `to`. Collective in space.
  double operator()(double from, double to, const double* states, const double* oneStep,
                    Work& work) const;

  /// Takes in an accepted state: the automatic absolute tolerance follows each component's size.
  void note(const double* state);
  /// Gives each component that has always been zero its size in a trial pair, if one step and two
  /// roughly agree on it. Returns whether any got one. Collective in space.
  bool noteFirstSizes(const double* oneStep, const double* twoSteps);

  double relativeTolerance() const { return tolerances_.relative; }

  /// For the stages of a step that serves only to estimate. Newton leaves the square of it.
  double sufficientLocalTolerance() const;

  /// By how much the steps should grow to bring `error` comfortably within the tolerance.
  double stepFactor(double error) const;

 private:
  ErrorTolerances tolerances_;
  const ErrorModel& model_;
  double exponent_;
  double share_;  // of the difference, that is the error of the two steps
  const Integrator& integrator_;
  std::vector<double> largest_;
  double largestOfAll_ = 0;
};

}  // namespace TimeSchur::Details
