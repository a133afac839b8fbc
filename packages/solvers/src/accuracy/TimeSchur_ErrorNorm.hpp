#pragma once

#include <vector>

#include "TimeSchur_Integrator.hpp"

namespace TimeSchur::Details {

/// The shortest pair of steps that can be told apart at time `t`.
double shortestPair(double t);

/// The local error of a pair of steps, from one step across both, as a fraction of the tolerance.
class ErrorNorm {
 public:
  ErrorNorm(const ErrorTolerances& tolerances, const Scheme& scheme, const Integrator& integrator);

  /// The largest over this rank's components; infinite if a value is not finite. `states` are those
  /// at `from`, halfway and at `to`. Collective in space.
  double operator()(double from, double to, const double* states, const double* oneStep) const;

  /// Takes in the end of an accepted pair: the automatic absolute tolerance follows each
  /// component's size.
  void note(double from, double to, const double* state);

  /// For the stages of a step that serves only to estimate. Newton leaves the square of it.
  double sufficientLocalTolerance() const;

  /// By how much the steps should grow to bring `error` comfortably within the tolerance.
  double stepFactor(double error) const;

 private:
  double allowedByTiming(std::size_t i, double from, double to, double size) const;

  ErrorTolerances tolerances_;
  const Scheme& scheme_;
  double exponent_;
  double share_;  // of the difference, that is the error of the two steps
  const Integrator& integrator_;
  std::vector<double> largest_;
  std::vector<double> departures_;  // when a switch set each component moving from zero, or -inf
  double largestOfAll_ = 0;
};

}  // namespace TimeSchur::Details
