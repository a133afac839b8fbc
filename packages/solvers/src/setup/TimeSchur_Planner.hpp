#pragma once

// The choices that the user left open.

#include <string>

#include "TimeSchur_Hierarchy.hpp"
#include "TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

struct Plan {
  Strategy strategy = Strategy::Sequential;
  std::string reason;  ///< Empty when the user chose.
};

Plan chooseStrategy(const Settings& settings, const ModelInfo& model, int ranks);

/// Under error control, about how many steps the tolerances need for each of the predictor's.
double refinementOfPrediction(const Settings& settings);

/// The partitions of `steps` steps: at least `minimumLevels` of them.
Hierarchy chooseHierarchy(const HierarchySettings& settings, Index steps, const ModelInfo& model,
                          int ranks, int minimumLevels);

/// The most steps in one window. `streams`: every point is stored, until the window is passed on.
Index largestWindow(const Settings& settings, Strategy strategy, const ModelInfo& model, int ranks,
                    bool streams);

}  // namespace TimeSchur::Details
