#pragma once

#include <memory>
#include <string>
#include <vector>

#include "TimeSchur_Solver.hpp"
#include "marching/TimeSchur_Progress.hpp"

namespace TimeSchur::Details {

/// What the user gives a solver besides its parameters.
struct Hooks {
  bool keepsTrajectory = false;
  Solver::Observer observer;
  Solver::Monitor monitor;
  /// An observer of our own, which comes first and also gets all of the window's firings.
  std::function<void(const TrajectoryData&, const std::vector<Firing>&)> listener;
  std::shared_ptr<const TrajectoryData> guess;
  Schedule schedule;

  bool wantsPoints() const { return keepsTrajectory || observer || listener; }
};

/// Hands solved windows to the user. Calls are collective, and return what the user's function
/// threw, or else an empty string.
class Delivery {
 public:
  Delivery(std::shared_ptr<const Discretization> discretization, const Hooks& hooks);

  /// The points after `from`, and `from` itself if it is the initial point.
  std::string deliver(const Front& from, const Progress& progress);
  struct Answer {
    std::string error;
    bool goesOn = true;
  };
  Answer askMonitor(const Result& soFar);

  /// Everything delivered, if it was to be kept; or else null.
  std::shared_ptr<const Trajectory> kept() const;
  /// The time spent in the user's functions.
  double seconds() const { return seconds_; }

 private:
  template <class Call>
  std::string callUser(const Call& call);

  std::shared_ptr<const Discretization> discretization_;
  const Hooks& hooks_;
  TrajectoryData kept_;
  std::vector<double> keptTimes_;  // unless they are those of the given grid
  double seconds_ = 0;
};

}  // namespace TimeSchur::Details
