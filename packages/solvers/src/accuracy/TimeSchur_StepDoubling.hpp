#pragma once

#include <vector>

#include "accuracy/TimeSchur_ErrorScale.hpp"
#include "adaptive/TimeSchur_CrossingSearch.hpp"

namespace TimeSchur::Details {

/// Takes the bursts of a method that has no embedded estimate, for any model. Steps come in equal
/// pairs, and one step across a pair estimates its error. A relaxed tolerance includes the
/// round-off of f, or on the shortest steps is ErrorScale::ofShortestSteps(). Collective in space.
class StepDoubling {
 public:
  /// What goes with each segment of a burst.
  struct Notes {
    Index segment;
    bool relaxesTolerance;  ///< Afterwards: whether that was needed.
    int limiting = -1;      ///< As in Checkpoint.
  };

  /// For up to `lanes` segments at a time.
  StepDoubling(Integrator& integrator, const ErrorScale& scale, Index lanes);

  Index lanes() const { return lanes_; }

  /// A burst of the segments that `notes` name, which have begun it. A step of `leastStep` or less
  /// is accepted whatever its error.
  void advance(const Burst& burst, double leastStep, std::vector<Notes>& notes);
  /// Whether round-off in f rivals the tolerance of a step of `length` from `state`.
  bool isLimitedByRoundOff(double t, double length, const double* state, Work& work) const;

  /// The sizes that one step and two from `state` roughly agree on at `to`; zero for the other
  /// components.
  std::vector<double> agreedSizes(Method method, double from, double to, const double* state,
                                  Work& work);

 private:
  using Search = CrossingSearch<double>;

  /// Sets the span and the start of the next pair of steps, for each lane that is not finished.
  void setUpTrials(const Burst& burst, const std::vector<Notes>& notes,
                   const StepController& controller, double leastStep);
  /// Of the first `count` trials. `tolerance` is the relative one of the steps.
  SweepWork takeSteps(Method method, Index count, double tolerance);
  std::vector<double> estimatesOf(Method method, Index trial, Work& work);
  bool exceedsTolerance(const std::vector<double>& roundOff, const double* state) const;
  double errorOf(const Burst& burst, Index trial, bool relaxesTolerance, Notes& notes);
  /// The first finding in the two halves of a trial.
  Search::Finding examine(const Burst& burst, Index trial, Search& search) const;
  void accept(const Burst& burst, Index k, Index trial, double error) const;

  double* span(Index trial) const { return storage_.data() + 2 * trial; }
  double* start(Index trial) const { return span(lanes_) + trial * size_; }
  double* oneStep(Index trial) const { return start(lanes_) + trial * size_; }
  double* twoSteps(Index trial) const { return oneStep(lanes_) + trial * size_; }
  double* halves(Index trial) const { return twoSteps(lanes_) + 2 * trial * size_; }

  Integrator& integrator_;
  const ErrorModel& model_;
  const Conditions* conditions_;
  const ErrorScale& scale_;
  int size_;
  Index lanes_;
  Array storage_;
  std::vector<double> three_;     // the states of one pair
  std::vector<Index> active_;     // the notes of each trial
  std::vector<Search> searches_;  // for each of the notes
  std::vector<double> margins_;   // their room
};

}  // namespace TimeSchur::Details
