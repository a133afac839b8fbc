#pragma once

#include <vector>

#include "model/TimeSchur_Integrator.hpp"

namespace TimeSchur::Details {

/// Takes the bursts of a method that has no embedded estimate, for any model. Steps come in equal
/// pairs, and one step across a pair estimates its error. Collective in space.
class StepDoubling {
 public:
  /// For up to `lanes` lanes.
  StepDoubling(Integrator& integrator, Index lanes);

  /// Adds each lane's work to `work`. A step of `leastStep` or less is accepted whatever its error.
  void advance(Method method, const Burst& burst, double leastStep, SweepWork& work);

  /// The sizes that one step and two from `state` roughly agree on at `to`; zero for the other
  /// components.
  std::vector<double> agreedSizes(Method method, double from, double to, const double* state,
                                  Work& work);

 private:
  /// Of the first `count` trials. `tolerance` is the relative one of the steps.
  SweepWork takeSteps(Method method, Index count, double tolerance);
  double errorOf(Method method, Index trial, const StepTolerances& tolerances, Work& work);
  void accept(const Burst& burst, Index k, Index trial, double error) const;

  double* span(Index trial) const { return storage_.data() + 2 * trial; }
  double* start(Index trial) const { return span(lanes_) + trial * size_; }
  double* oneStep(Index trial) const { return start(lanes_) + trial * size_; }
  double* twoSteps(Index trial) const { return oneStep(lanes_) + trial * size_; }
  double* halves(Index trial) const { return twoSteps(lanes_) + 2 * trial * size_; }

  Integrator& integrator_;
  const ErrorModel& model_;
  int size_;
  Index lanes_;
  Array storage_;
  std::vector<double> three_;  // the states of one pair
  std::vector<Index> active_;  // the lane of each trial
};

}  // namespace TimeSchur::Details
