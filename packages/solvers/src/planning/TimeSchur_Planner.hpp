#pragma once

// The choices that the user left open.

#include <string>

#include "grid/TimeSchur_Hierarchy.hpp"
#include "model/TimeSchur_TimeModel.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

struct Plan {
  Strategy strategy = Strategy::Sequential;
  std::string reason;        ///< Empty when the user chose.
  bool isCostBased = false;  ///< So that it may be revised if they prove wrong.
};

/// `windows` are the costs of the model where its windows would be solved.
Plan chooseStrategy(const Settings& settings, const TimeModel& model, const Costs& windows,
                    int ranks);

/// The expected time of "Nonlinear Schur" on a given grid over that of sequential stepping.
double relativeCost(const Settings& settings, const Costs& costs, int ranks);

/// The partitions of `steps` steps: at least `minimumLevels` of them.
Hierarchy chooseHierarchy(const HierarchySettings& settings, Index steps, const Costs& costs,
                          int ranks, int minimumLevels);

/// How many subdomains to cut `steps` steps into, if a start is forgotten in `memory` steps and the
/// ranks together have `lanes` lanes. None is shorter than the memory.
Index subdomainsThatForget(double steps, double memory, Index lanes);

/// The most steps in one window. `streams`: every point is stored, until the window is passed on
/// or has left its GPU.
Index largestWindow(const Settings& settings, Strategy strategy, const Costs& costs, int ranks,
                    bool streams);

}  // namespace TimeSchur::Details
