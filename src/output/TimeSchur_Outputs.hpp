#pragma once

#include <optional>

#include "output/TimeSchur_TrajectoryWriter.hpp"
#include "output/plot/TimeSchur_Plot.hpp"
#include "problems/TimeSchur_Problem.hpp"

namespace TimeSchur::Driver {

/// The files that are made from the trajectory: its rows and its plot, each only if asked for.
/// Calls are collective over the team unless they say otherwise.
class Outputs {
 public:
  /// Checks that the files can be written. `team` and `problem` must outlive the outputs.
  Outputs(const Team& team, const OutputOptions& options, const Problem& problem,
          const Solver& solver);

  bool needWindows() const { return writer_ || plot_; }
  void take(const Trajectory& window);

  /// Completes the files, as partial ones if the solve failed, and returns how the run ended.
  Outcome finish(const Result& result, Outcome outcome);
  /// Completes the trajectory as far as it is written, and adds that to `outcome`. For the root
  /// alone, on any thread.
  void abandon(Outcome& outcome);

 private:
  std::optional<TrajectoryWriter> writer_;
  std::optional<Plot> plot_;
};

}  // namespace TimeSchur::Driver
