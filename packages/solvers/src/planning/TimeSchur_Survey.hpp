#pragma once

#include <vector>

#include "model/TimeSchur_AdaptiveSegment.hpp"
#include "model/TimeSchur_Integrator.hpp"

namespace TimeSchur::Details {

/// Finds how densely the tolerances will place the steps, from a few steps at each of several
/// times. Subdomains of equal work follow from that, which balances lanes, threads and ranks alike.
class Survey {
 public:
  /// Samples the interval after each of the increasing `times`, from the states of `guess`. If
  /// those are not near the solution, `settles` says so: the first steps of a sample are then no
  /// guide, and single samples differ by chance. Collective.
  Survey(Integrator& integrator, const Settings& settings, std::vector<double> times,
         const Path& guess, bool settles);

  /// Expected from the first time to the last.
  double steps() const;
  /// The same of as many whole intervals as have at most `most`; or `most`, if the first has more.
  double stepsWithin(double most) const;
  double duration() const { return times_.back() - times_.front(); }

  /// The ends of up to `subdomains` subdomains that share the first `steps` steps equally.
  std::vector<double> cuts(double steps, Index subdomains) const;
  /// The step size and the method that were found after each of the times.
  const std::vector<Checkpoint>& controls() const { return checkpoints_; }

 private:
  void smooth();

  std::vector<double> times_;
  std::vector<double> steps_;  // of each interval
  std::vector<Checkpoint> checkpoints_;
};

}  // namespace TimeSchur::Details
