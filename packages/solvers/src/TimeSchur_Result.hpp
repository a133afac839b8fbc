#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "TimeSchur_Index.hpp"
#include "TimeSchur_Trajectory.hpp"

namespace TimeSchur {

/// One iterate of the outer nonlinear iteration.
struct Iterate {
  Index window = 0;     ///< The time window it belongs to, from 0.
  int iteration = 0;    ///< 0 is the initial guess.
  bool coarse = false;  ///< On the cheap coarse model of the subdomains that precedes the real one.
  double residual = 0;  ///< Discrete L2 norm of the residual, as a time derivative.
  double update = 0;    ///< Largest entry of the next update, relative to its component.
};

/// Why a solve has not converged.
enum class Failure {
  None,
  NoSolution,  ///< A step or an iteration failed, or the tolerances could not be met.
  ModelThrew,
  CallbackThrew,  ///< The observer or the monitor.
  Stopped,        ///< By the monitor.
};

/// What a solve gives. It is the same on every rank, apart from the trajectory's local pieces and
/// the states of a model that is distributed in space.
struct Result {
  bool converged = false;           ///< All the way to the final time, or to an event that stops.
  Failure failure = Failure::None;  ///< Why not, once the solve has ended.
  std::string message;              ///< What was solved, or why the solve failed.

  double finalTime = 0;            ///< The last converged time.
  std::vector<double> finalState;  ///< The state at finalTime.
  /// Every point up to finalTime if Solver::keepTrajectory() asked for it, or else null.
  std::shared_ptr<const Trajectory> trajectory;

  std::string stepper;         ///< The integrator that ran.
  std::string strategy;        ///< The strategy that ran.
  std::string strategyReason;  ///< Why "Automatic" chose it; empty when the user did.
  Index steps = 0;             ///< Of the whole grid; under error control, those taken.
  std::vector<Index> levels;   ///< Element counts of the largest window, finest first.
  int simdWidth = 1;           ///< Subdomains advanced by one vector instruction of the CPU.

  Index windows = 0;              ///< Time windows it took.
  Index nonlinearIterations = 0;  ///< Outermost NOX iterations, summed over windows.
  /// With a "Schur Level" k above 1, the nested iterations on levels 1 to k - 1.
  std::vector<Index> innerIterations;
  Index linearIterations = 0;  ///< Krylov iterations; the direct solver takes none.
  /// For a sparse model, the solves in space, one for each right-hand side: all of them, and those
  /// on the longest dependent chain.
  Index spatialSolves = 0;
  Index criticalPathSolves = 0;
  Index factorizations = 0;   ///< Or set-ups of a preconditioner, in space.
  Index sequentialSteps = 0;  ///< Steps whose final value came from sequential stepping.
  /// Integrator steps on the longest dependent chain, given a processor for each subdomain.
  Index criticalPathSteps = 0;
  /// Under error control, the largest estimated local error as a fraction of the tolerance.
  std::optional<double> errorEstimate;
  double solveSeconds = 0;       ///< The slowest rank's time, without the time spent in observers.
  std::vector<Iterate> history;  ///< The first 100,000 iterates.
  /// Integrator steps on all ranks, with predictions, tangent sweeps and failed attempts. Steps
  /// that every rank repeats count once.
  Index totalSteps = 0;
  /// For each event, how often it fired and its first 1,000 times.
  std::vector<Index> eventCounts;
  std::vector<std::vector<double>> eventTimes;
  /// Why a converged answer may yet be wrong, or not what the parameters seem to ask for. The
  /// message repeats it.
  std::string warning;

  std::string device = "CPU";  ///< Or the name of the GPU on which a window was solved.
};

}  // namespace TimeSchur
