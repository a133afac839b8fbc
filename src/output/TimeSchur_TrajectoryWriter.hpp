#pragma once

#include <optional>
#include <string>
#include <vector>

#include "TimeSchur_Outcome.hpp"
#include "TimeSchur_Result.hpp"
#include "TimeSchur_Team.hpp"
#include "output/TimeSchur_OutputOptions.hpp"
#include "output/TimeSchur_RowSelection.hpp"
#include "output/TimeSchur_TrajectoryFile.hpp"
#include "problems/TimeSchur_Problem.hpp"

namespace TimeSchur::Driver {

/// Streams a trajectory to one file, window by window. Each rank formats its own rows and passes
/// them to the root in chunks, so no rank holds more than one chunk of text.
///
/// Calls are collective over the team, and a failure is thrown on every rank.
class TrajectoryWriter {
 public:
  /// Checks that the file can be written, and has room if the steps are known. `team` and `problem`
  /// must outlive the writer.
  TrajectoryWriter(const Team& team, const OutputOptions& options, const Problem& problem,
                   const Solver& solver);

  void write(const Trajectory& window);
  /// What write() has thrown, if anything. Not collective.
  const Outcome& outcome() const { return writing_; }

  /// Completes the file, as a partial one if the solve failed, and returns its name on the root.
  std::string finish(const Result& result);
  /// Completes a partial file from the rows written so far. For the root alone, on any thread.
  std::string abandon() { return file_->complete(false); }

 private:
  void appendRow(double time, const double* state);
  void passChunk();

  const Team& team_;
  const Problem& problem_;
  std::vector<double> row_;  // The state and the outputs.
  RowSelection rows_;
  std::unique_ptr<const TrajectoryFormat> format_;
  std::optional<TrajectoryFile> file_;  // On the root.
  std::string chunk_;
  Outcome writing_;
};

}  // namespace TimeSchur::Driver
