#pragma once

#include <map>
#include <vector>

#include "marching/TimeSchur_TrajectoryData.hpp"

namespace TimeSchur::Details {

/// The states of a solve at every stride()-th point, each with the `reach` points before it, on
/// every rank in time. The stride doubles whenever more than `most` are kept.
class Checkpoints {
 public:
  Checkpoints(Index most, Index reach) : most_(most), reach_(reach) {}

  /// Collective.
  void take(const TrajectoryData& window);

  Index stride() const { return stride_; }
  /// Null if it is not kept.
  const double* at(Index point) const;

  /// All that are kept.
  Path path() const;
  /// As a guess for another solve of that size; null if there is no step.
  std::shared_ptr<const TrajectoryData> asGuess(
      const std::shared_ptr<const Discretization>& discretization) const;

 private:
  struct Point {
    double time;
    std::vector<double> state;
  };

  bool isKept(Index point) const { return (point + reach_) % stride_ <= reach_; }

  Index most_;
  Index reach_;
  Index stride_ = 1;
  std::map<Index, Point> points_;
};

}  // namespace TimeSchur::Details
