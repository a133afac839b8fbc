#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "flow/TimeSchur_Flow.hpp"

namespace TimeSchur::Details {

/// What a solve passes through: the extremes of each unknown, its longest step and its events.
class Excursion {
 public:
  /// For the first `size` entries of the state.
  explicit Excursion(int size = 0) : highest_(size, -HUGE_VAL), lowestNegated_(highest_) {}

  /// Takes in this rank's points of one window.
  void add(const TrajectoryData& window, const std::vector<Firing>& firings);
  /// Takes in the extremes of the other ranks. Collective in time.
  void gather(const Communicator& comm);

  double range(int i) const { return highest_[i] + lowestNegated_[i]; }
  double centre(int i) const { return (highest_[i] - lowestNegated_[i]) / 2; }
  double magnitude(int i) const { return std::max(highest_[i], lowestNegated_[i]); }
  double longestStep() const { return longestStep_; }
  const std::vector<double>& firingTimes() const { return firingTimes_; }

 private:
  int size() const { return static_cast<int>(highest_.size()); }

  std::vector<double> highest_, lowestNegated_, firingTimes_;
  double longestStep_ = 0;
};

}  // namespace TimeSchur::Details
