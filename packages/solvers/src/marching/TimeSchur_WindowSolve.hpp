#pragma once

#include <vector>

#include "TimeSchur_Predictor.hpp"
#include "TimeSchur_Progress.hpp"
#include "TimeSchur_Result.hpp"

namespace TimeSchur::Details {

/// An attempt on one window, of which a prefix or all converged.
struct Attempt {
  Progress progress;
  std::vector<Index> levels;
  Index finiteSteps = 0;  ///< How far the last iterate stayed finite.
  int iterations = 0;
  std::vector<Iterate> history;
};

/// Solves `steps` steps from `front` at once, with "Newton-Schur" or "Nonlinear Schur". Collective.
Attempt solveWindow(const Context& context, Strategy strategy, const Front& front, Index steps,
                    const Prediction& guess);

}  // namespace TimeSchur::Details
