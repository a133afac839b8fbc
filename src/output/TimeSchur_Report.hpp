#pragma once

#include <chrono>
#include <ostream>

#include "TimeSchur_Result.hpp"
#include "output/TimeSchur_Findings.hpp"
#include "output/TimeSchur_OutputOptions.hpp"
#include "problems/TimeSchur_Problem.hpp"

namespace TimeSchur::Driver {

/// Tells a person at the terminal what is being solved, and how it went.
class Report {
 public:
  /// `out` and `problem` must outlive the report.
  Report(std::ostream& out, Verbosity verbosity, const Problem& problem)
      : out_(out), verbosity_(verbosity), problem_(problem) {}

  void printStart(int ranks) const;
  /// Leaves out why a solve failed, which belongs on standard error.
  void printResult(const Result& result) const;

  /// A trial of a fit, which `restarts` times starts anew from the data. Few of them are shown.
  void printTrial(Index restarts, double sumOfSquares);
  void printFindings(const Findings& findings) const;

 private:
  std::size_t shownOf(std::size_t variables) const;
  void printMethod(const Result& result) const;
  void printHistory(const Result& result) const;
  void printPeriodic(const Findings& findings) const;
  void printEnd(const Result& result) const;

  std::ostream& out_;
  Verbosity verbosity_;
  const Problem& problem_;
  Index trials_ = 0, shownRestarts_ = -1;
  std::chrono::steady_clock::time_point shownAt_;
};

}  // namespace TimeSchur::Driver
