#pragma once

#include <string>
#include <vector>

#include "marching/TimeSchur_TrajectoryData.hpp"
#include "model/TimeSchur_AdaptiveSegment.hpp"
#include "model/TimeSchur_Integrator.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// What every part of one solve works with.
struct Context {
  const Communicator& comm;
  const Settings& settings;
  Integrator& integrator;
  bool storesPoints;
};

/// The end of the solved part of time. The same on every rank.
struct Front {
  Index point = 0;
  double time = 0;
  std::vector<double> state;  ///< With the scheme's history, the latest point first.
};

/// How often each event has fired, and the first times of each, in the solver's time.
struct EventLog {
  static constexpr std::size_t mostTimes = 1000;
  std::vector<Index> counts;
  std::vector<Firing> first;
};

/// What one attempt to move the front achieved. All but `points` is the same on every rank.
struct Progress {
  TimeGrid grid;
  Front front;
  std::vector<Index> levels;  ///< Element counts of what was attempted.
  bool isSequential = false;
  StoredPoints points;  ///< This rank's share of the new ones, if they are stored.
  std::string failure;  ///< Why it stopped short; empty if it did not.
  std::vector<MethodChange> methods = {};  ///< Under error control, if the points are stored.
  EventLog events = {};
};

}  // namespace TimeSchur::Details
