#pragma once

#include <memory>
#include <string>
#include <vector>

#include "TimeSchur_Result.hpp"
#include "nonlinear/TimeSchur_LevelProblem.hpp"

namespace TimeSchur::Details {

/// Where an iteration ended. All but the local values is the same on every rank.
struct Outcome {
  PointValues x;
  std::shared_ptr<const LinearSystem> jacobian;
  Index convergedUpTo = 0;  ///< The level's last point, if all went well.
  Index finiteUpTo = 0;
  int iterations = 0;
  std::vector<Iterate> history;
  bool prefersSequential = false;  ///< As SequentialIsFaster says.
  std::string failure;             ///< Empty if all went well.
};

/// Whether a window has taken at most half of the iterations that it may.
bool convergesFast(int iterations, const NonlinearSettings& settings);

/// Where a shorter window can take over, an iteration may stop early and keep what it has.
NonlinearSettings withinOneWindow(NonlinearSettings settings, const ElementMaps& maps,
                                  bool startsConstant);

/// Lets NOX iterate on `problem` from `guess`: Algorithm 3 of Badia and Olm on level 0, and
/// Algorithm 5 above it. Collective.
Outcome iterate(LevelProblem& problem, const PointValues& guess, const NonlinearSettings& settings,
                bool damped = false);

}  // namespace TimeSchur::Details
