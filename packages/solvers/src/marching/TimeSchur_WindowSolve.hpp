#pragma once

#include <vector>

#include "TimeSchur_Result.hpp"
#include "grid/TimeSchur_Path.hpp"
#include "marching/TimeSchur_Progress.hpp"

namespace TimeSchur::Details {

/// An attempt on one window, of which a prefix or all converged.
struct Attempt {
  Progress progress;
  bool convergedFast = false;
  bool prefersSequential = false;
  /// How far the last iterate stayed finite, and within the reach of Belos.
  Index finiteSteps = 0;
  int iterations = 0;
  std::vector<Index> innerIterations;  ///< From level 1 up.
  std::vector<Iterate> history;
};

/// The steps of the given grid that follow `front`, to be solved at once.
struct WindowTask {
  Strategy strategy;  ///< Newton-Schur or Nonlinear Schur.

  const Front& front;
  Index steps;
  const Path& guess;
  bool damped;
  /// If it settles, the guess covers only the beginning of the window.
  const Forgetting& forgetting;
};

/// Collective.
Attempt solveWindow(const Context& context, const WindowTask& task);

}  // namespace TimeSchur::Details
