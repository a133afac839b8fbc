#pragma once

#include <optional>
#include <string>
#include <vector>

#include "TimeSchur_Result.hpp"
#include "TimeSchur_Team.hpp"
#include "output/TimeSchur_OutputFile.hpp"
#include "output/plot/TimeSchur_Svg.hpp"
#include "problems/TimeSchur_Problem.hpp"

namespace TimeSchur::Driver {

/// A picture of the trajectory, or of what a fit observes, and the convergence history. Each rank
/// keeps only the envelopes of its own points. Construction and finish() are collective, and throw
/// on every rank.
class Plot {
 public:
  static constexpr std::size_t maxVariables = 12;

  /// Checks that the file can be written. `team` and `problem` must outlive the plot.
  Plot(const Team& team, std::string path, const Problem& problem, double initialTime,
       double finalTime);

  void take(const Trajectory& window);
  /// Writes the file, as a partial one if the solve failed, and returns its name on the root.
  std::string finish(const Result& result);

 private:
  std::size_t sliceOf(double time) const;
  void gatherOnRoot();
  std::vector<std::string> heading(const Result& result) const;
  Curve measuredCurve(const Observed& observed) const;
  std::vector<Chart> trajectoryCharts(const Result& result) const;

  const Team& team_;
  std::string path_;
  const Problem& problem_;
  std::vector<std::string> variables_;
  double initialTime_;
  double finalTime_;
  std::vector<Envelope> curves_;
  double firstStepEnd_;
  Index points_ = 0;
  Index earlyPoints_ = 0;           // Those in the first hundredth of the span.
  std::optional<OutputFile> file_;  // On the root.
};

}  // namespace TimeSchur::Driver
