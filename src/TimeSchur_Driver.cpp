#include "TimeSchur_Driver.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Teuchos_TimeMonitor.hpp>
#include <iostream>
#include <optional>

#include "TimeSchur_CommandLine.hpp"
#include "TimeSchur_Input.hpp"
#include "TimeSchur_OutputFile.hpp"
#include "TimeSchur_Report.hpp"
#include "TimeSchur_Solver.hpp"
#include "TimeSchur_Summary.hpp"
#include "TimeSchur_Team.hpp"
#include "TimeSchur_TrajectoryWriter.hpp"
#include "TimeSchur_Validation.hpp"
#include "TimeSchur_config.h"

namespace TimeSchur::Driver {
namespace {

using CommPointer = Teuchos::RCP<const Teuchos::Comm<int>>;

template <class Action>
auto timed(const std::string& name, const Action& action) {
  const Teuchos::TimeMonitor monitor(
      *Teuchos::TimeMonitor::getNewCounter("TimeSchur::Driver::" + name));
  return action();
}

void printFailure(const Outcome& outcome) {
  if (!outcome.succeeded()) std::cerr << "timeschur: " + outcome.message + "\n";
}

void printInformation(const CommandLine& line) {
  if (line.help)
    std::cout << usage();
  else if (line.version)
    std::cout << "timeschur " TIMESCHUR_VERSION_STRING "\n";
  else
    std::cout << Details::parameterReference(validDeck());
  if (!std::cout.flush()) throw std::runtime_error("Cannot write to standard output.");
}

// One run of a deck, from the command line to the summary.
class Run {
 public:
  Run(const CommPointer& comm, const Team& team, const CommandLine& line)
      : comm_(comm), team_(team), line_(line) {}

  Outcome execute() {
    // A mistake on the command line sets the status even if the summary cannot be written.
    Outcome outcome;
    if (!line_.mistake.empty()) outcome = {Status::InvalidInput, line_.mistake};
    outcome.include(attempt([this] { openSummary(); }));
    if (outcome.succeeded()) outcome = solveTogether();
    outcome.include(attempt([&] { team_.onRoot([&] { writeSummary(outcome); }); }));
    return outcome;
  }

 private:
  void openSummary() {
    if (!line_.summary.empty())
      team_.onRoot([this] { summary_.emplace(line_.summary, "summary"); });
  }

  void writeSummary(const Outcome& outcome) {
    if (!summary_) return;
    summary_->write(summaryText(outcome, result_, team_.size()));
    summary_->commit();
  }

  // Foreseen errors are thrown on all ranks. Any other, such as running out of memory, may leave
  // the rest waiting for this rank in a collective call, and then only an abort ends the run.
  Outcome solveTogether() {
    constexpr std::chrono::seconds patience(30);
    Outcome outcome;
    const Outcome thrown = attempt([&] { outcome = solve(); });
    outcome.include(thrown);
    if (thrown.succeeded()) {
      team_.meet();
    } else if (!team_.meetWithin(patience)) {
      outcome.include(attempt([&] { writeSummary(outcome); }));
      printFailure(outcome);
      team_.abort(outcome.status);
    }
    return team_.agree(outcome);
  }

  Outcome solve() {
    const Input input = timed("readInput", [this] { return readInput(line_, *comm_); });
    Solver solver(comm_, input.problem.propagator, input.solverParameters);

    std::optional<TrajectoryWriter> writer;
    if (!input.output.file.empty()) {
      team_.onRoot([&] { refuseToOverwrite(input.output.file); });
      writer.emplace(team_, input.output, input.problem.variables);
      solver.setObserver([&](const Trajectory& window) {
        timed("writeTrajectory", [&] { writer->write(window); });
      });
    }

    // Data on standard output must stay readable by the next program.
    std::ostream& terminal = isStandardOutput(input.output.file) || isStandardOutput(line_.summary)
                                 ? std::cerr
                                 : std::cout;
    const Report report(terminal, team_.isRoot() ? input.output.verbosity : Verbosity::None,
                        input.problem);
    report.printStart(team_.size());
    result_ = timed("solve", [&] { return solver.solve(input.problem.initialState); });

    Outcome outcome{result_.converged ? Status::Converged : Status::Failed, result_.message};
    if (writer) outcome = finishTrajectory(*writer, outcome);
    report.printResult(result_);
    if (line_.timers) printTimers(terminal);
    return outcome;
  }

  Outcome finishTrajectory(TrajectoryWriter& writer, Outcome outcome) const {
    // The solver has only passed on the writer's own error.
    if (!writer.outcome().succeeded()) return writer.outcome();
    outcome.include(attempt([&] {
      const std::string name = timed("writeTrajectory", [&] { return writer.finish(result_); });
      if (!result_.converged)
        outcome.message +=
            "\nThe partial trajectory, as far as it converged, is in \"" + name + "\".";
    }));
    return outcome;
  }

  void refuseToOverwrite(const std::string& trajectory) const {
    const auto check = [&](const std::string& path, const std::string& role) {
      if (sameOutputFile(trajectory, path))
        throw InvalidInput("The trajectory file \"" + trajectory + "\" is also the " + role +
                           ". Give it another name.");
    };
    check(line_.deck, "deck");
    check(line_.summary, "summary");
  }

  void printTimers(std::ostream& out) const {
    Teuchos::TimeMonitor::summarize(comm_.ptr(), out, /*alwaysWriteLocal=*/false,
                                    /*writeGlobalStats=*/true, /*writeZeroTimers=*/false,
                                    Teuchos::Union);
  }

  const CommPointer& comm_;
  const Team& team_;
  const CommandLine& line_;
  std::optional<OutputFile> summary_;  // On the root.
  Result result_;
};

}  // namespace

int run(const CommPointer& comm, const std::vector<std::string>& arguments) {
  const Team team(Teuchos::getRawMpiComm(*comm));
  const CommandLine line = parseCommandLine(arguments);
  const Outcome outcome = line.help || line.version || line.listParameters
                              ? attempt([&] { team.onRoot([&] { printInformation(line); }); })
                              : Run(comm, team, line).execute();
  if (team.isRoot()) printFailure(outcome);
  // The launcher may kill the root, message unsaid, as soon as another rank exits with an error.
  team.meet();
  return static_cast<int>(outcome.status);
}

}  // namespace TimeSchur::Driver
