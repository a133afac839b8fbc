#include "TimeSchur_Run.hpp"

#include <Teuchos_TimeMonitor.hpp>
#include <iostream>
#include <mutex>
#include <optional>

#include "TimeSchur_Interruption.hpp"
#include "analysis/TimeSchur_DeckFit.hpp"
#include "analysis/TimeSchur_DeckPeriodic.hpp"
#include "output/TimeSchur_Outputs.hpp"
#include "output/TimeSchur_ProgressLine.hpp"
#include "output/TimeSchur_Report.hpp"
#include "output/TimeSchur_Summary.hpp"
#include "request/TimeSchur_Input.hpp"
#include "support/TimeSchur_Message.hpp"
#include "text/TimeSchur_Numbers.hpp"

namespace TimeSchur::Driver {
namespace {

template <class Action>
auto timed(const std::string& name, const Action& action) {
  const Teuchos::TimeMonitor monitor(
      *Teuchos::TimeMonitor::getNewCounter("TimeSchur::Driver::" + name));
  return action();
}

// Throws if a name that the run may write is that of a file which it reads, or of another output.
void refuseSharedFiles(const CommandLine& line, const Input& input) {
  std::vector<std::pair<std::string, std::string>> taken{{line.deck, "the deck"}};
  for (const std::string& data : dataFilesOf(input))
    taken.emplace_back(data, "a file of measurements or matrices that the deck reads");
  const auto take = [&taken](const std::string& name, const std::string& role) {
    for (const auto& [other, use] : taken) {
      if (!sameOutputFile(name, other)) continue;
      throw InvalidInput(Details::text("The ", role, " file \"", name, "\" is also ", use,
                                       ". Give it another name."));
    }
    taken.emplace_back(name, "the " + role);
  };
  take(line.summary, "summary");
  take(input.output.file, "trajectory");
  take(input.output.plotFile, "plot");
  take(partialName(input.output.file), "partial trajectory");
  take(partialName(input.output.plotFile), "partial plot");
}

// One run of a deck, from the command line to the summary.
class Run {
 public:
  Run(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Team& team, const CommandLine& line)
      : comm_(comm), team_(team), line_(line) {}

  Outcome execute() {
    // A mistake on the command line sets the status even if the summary cannot be written.
    Outcome outcome;
    if (!line_.mistake.empty()) outcome = {Status::InvalidInput, line_.mistake};
    outcome.include(attempt([this] { openSummary(); }));

    catchStopSignals();
    std::optional<Watchdog> watchdog;
    if (team_.isRoot()) watchdog.emplace([this] { return abandonWindow(); });
    if (outcome.succeeded()) outcome = solveTogether();
    endSolve();
    outcome.include(attempt([&] { team_.onRoot([&] { writeSummary(outcome); }); }));
    return outcome;
  }

 private:
  void openSummary() {
    if (!line_.summary.empty())
      team_.onRoot([this] { summary_.emplace(line_.summary, "summary"); });
  }

  void checkFiles(const Input& input) {
    refuseSharedFiles(line_, input);
    const std::lock_guard lock(shared_);
    filesAreChecked_ = true;
  }

  // Invalid input does not tell which files the user meant to read, so it could be any of them.
  void writeSummary(const Outcome& outcome) {
    if (!summary_) return;
    if (!filesAreChecked_ && summary_->replacesOtherThan(summaryStart)) {
      throw InvalidInput("The summary was not written: \"" + line_.summary +
                         "\" holds something other than a summary, and may be an input.");
    }
    summary_->write(summaryText(outcome, result_, problem_, findings_, team_.size()));
    summary_->commit();
  }

  // Foreseen errors are thrown on all ranks. Any other, such as running out of memory, may leave
  // the rest waiting for this rank in a collective call, and then only an abort ends the run.
  Outcome solveTogether() {
    constexpr std::chrono::seconds patience(30);
    Outcome outcome;
    const Outcome thrown = attempt([&] { outcome = solve(); });
    endSolve();
    outputs_.reset();  // An abort would leave their temporary files.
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
    Input input = timed("readInput", [this] { return readInput(line_, comm_); });
    std::unique_ptr<Solver> solver = input.problem.makeSolver(comm_, input.solverParameters);
    const std::unique_ptr<DeckPeriodic> periodic = DeckPeriodic::of(input, *solver);
    if (!periodic || !periodic->hasUnknownPeriod()) checkOutputTimes(input.output, *solver);
    const std::unique_ptr<DeckFit> fit = DeckFit::of(input, *solver);
    std::unique_ptr<DeckResponse> response = DeckResponse::of(input, *solver);
    team_.onRoot([&] { checkFiles(input); });

    // Data on standard output must stay readable by the next program.
    std::ostream& terminal = isStandardOutput(input.output.file) || isStandardOutput(line_.summary)
                                 ? std::cerr
                                 : std::cout;
    const Verbosity verbosity = team_.isRoot() ? input.output.verbosity : Verbosity::None;
    Report report(terminal, verbosity, input.problem);
    printWarnings(input.problem.warnings);
    openOutputs(input, *solver);
    report.printStart(team_.size());
    Findings findings;
    Outcome outcome;
    if (fit) {
      outcome = timed("fit", [&] {
        return fit->run([&](Index restarts, double sum) { report.printTrial(restarts, sum); },
                        [] { return interruption().empty(); }, findings);
      });
      solver = input.problem.makeSolver(comm_, input.solverParameters);
      response = DeckResponse::of(input, *solver);
      keep(input.problem, *solver, findings);
    }
    if (outcome.succeeded()) {
      outcome =
          conclude(periodic ? solvePeriodic(input, *periodic, response.get(), findings)
                            : solveProblem(input, *solver, response.get(), verbosity, findings),
                   findings);
      report.printResult(result_);
    }
    report.printFindings(findings);
    if (result_.converged && !result_.warning.empty()) printWarnings({result_.warning});
    printWarnings(findings.warnings);
    if (line_.timers) printTimers(terminal);
    return outcome;
  }

  Result solveProblem(const Input& input, Solver& solver, const DeckResponse* response,
                      Verbosity verbosity, Findings& findings) {
    const Problem& problem = input.problem;
    const Solver::Monitor monitor = watch(solver, problem, verbosity);
    Result result;
    if (response != nullptr)
      result = timed("response", [&] { return response->run(monitor, findings); });
    if (response == nullptr || (result.converged && outputs_->needWindows())) {
      const std::string ofResponse = result.warning;
      result = timed("solve", [&] {
        return problem.joined(solver.solve(problem.ownInitialState.value_or(problem.initialState)));
      });
      if (ofResponse != result.warning) findings.warn(ofResponse);
    } else if (!result.converged) {
      dropOutputs();
    }
    return result;
  }

  /// The outputs get one more solve, across the period that was found.
  Result solvePeriodic(Input& input, DeckPeriodic& periodic, const DeckResponse* response,
                       Findings& findings) {
    const bool needsWindows = outputs_->needWindows();
    dropOutputs();
    const Result result = timed("periodic", [&] {
      return periodic.run(
          response, [](const Result&) { return interruption().empty(); }, findings);
    });
    if (!result.converged || !needsWindows) return input.problem.joined(result);
    const std::unique_ptr<Solver> solver = periodic.solverOfPeriod(*findings.period);
    findings.warn(dropTimesOutside(*solver, input.output));
    openOutputs(input, *solver);
    watch(*solver, input.problem, Verbosity::None);
    const Result traced = timed("solve", [&] { return solver->solve(result.finalState); });
    return input.problem.joined(traced.converged ? result : traced);
  }

  /// For outputs that have seen nothing.
  void dropOutputs() {
    const std::lock_guard lock(shared_);
    outputs_.reset();
  }

  Outcome conclude(Result result, const Findings& findings) {
    endSolve();
    result_ = std::move(result);
    findings_ = findings;

    Outcome outcome{result_.converged ? Status::Converged : Status::Failed, result_.message};
    const Outcome signal =
        team_.agree(interruption().empty() ? Outcome{} : Outcome{Status::Failed, interruption()});
    if (!result_.converged && !signal.succeeded()) outcome.message.insert(0, signal.message + " ");
    if (!outputs_) return outcome;
    return timed("writeOutput", [&] { return outputs_->finish(result_, outcome); });
  }

  void printWarnings(const std::vector<std::string>& warnings) const {
    for (const std::string& warning : warnings) {
      if (team_.isRoot()) std::cerr << "timeschur: Warning: " << warning << '\n';
    }
  }

  void openOutputs(const Input& input, const Solver& solver) {
    auto outputs = std::make_unique<Outputs>(team_, input.output, input.problem, solver);
    keep(input.problem, solver, {});
    const std::lock_guard lock(shared_);
    outputs_ = std::move(outputs);
  }

  /// What the summary needs before the solve has begun.
  void keep(const Problem& problem, const Solver& solver, const Findings& findings) {
    const std::lock_guard lock(shared_);
    problem_.variables = problem.variables;
    problem_.events = problem.events;
    problem_.warnings = problem.warnings;
    problem_.outputNames = problem.outputNames;
    problem_.evaluateOutputs = problem.evaluateOutputs;
    result_.finalTime = solver.getInitialTime();
    result_.finalState = problem.initialState;
    findings_ = findings;
  }

  /// Has the solver tell of each window, and returns its monitor.
  Solver::Monitor watch(Solver& solver, const Problem& problem, Verbosity verbosity) {
    const std::lock_guard lock(shared_);
    if (verbosity != Verbosity::None && errorsReachTerminal())
      progress_.emplace(solver.getInitialTime(), solver.getFinalTime());

    if (outputs_->needWindows()) {
      solver.setObserver([this](const Trajectory& window) {
        noteEndOf(window);
        timed("writeOutput", [&] { outputs_->take(window.joinedInSpace()); });
      });
    }
    Solver::Monitor monitor = [this, &problem](const Result& soFar) {
      Result whole = problem.joined(soFar);
      // The integral of a response is no variable.
      whole.finalState.resize(std::min(whole.finalState.size(), problem.initialState.size()));
      const std::lock_guard monitorLock(shared_);
      result_ = std::move(whole);
      if (progress_) progress_->reach(soFar.finalTime);
      return interruption().empty();
    };
    solver.setMonitor(monitor);
    return monitor;
  }

  /// The monitor hears of a window only once it is written, which may take long.
  void noteEndOf(const Trajectory& window) {
    std::vector<double> state = window.state(window.lastPoint());
    const std::lock_guard lock(shared_);
    result_.finalTime = window.time(window.lastPoint());
    result_.finalState = std::move(state);
  }

  /// From here on the watchdog leaves the files and the result to the main thread.
  void endSolve() {
    const std::lock_guard lock(shared_);
    solveHasEnded_ = true;
    progress_.reset();
  }

  /// On the watchdog's thread, when the current window takes too long to wait for.
  bool abandonWindow() {
    std::unique_lock lock(shared_);
    if (solveHasEnded_) return false;
    lock.release();  // The main thread must not go on before the process has ended.
    if (progress_) progress_->erase();
    Outcome outcome{Status::Failed, interruption()};
    if (!result_.finalState.empty())
      outcome.message +=
          " Stopped at t = " + Details::formatReal(result_.finalTime) + ", within a window.";
    if (outputs_) outputs_->abandon(outcome);
    outcome.include(attempt([&] { writeSummary(outcome); }));
    printFailure(outcome);
    return true;
  }

  void printTimers(std::ostream& out) const {
    Teuchos::TimeMonitor::summarize(comm_.ptr(), out, /*alwaysWriteLocal=*/false,
                                    /*writeGlobalStats=*/true, /*writeZeroTimers=*/false,
                                    Teuchos::Union);
  }

  const Teuchos::RCP<const Teuchos::Comm<int>>& comm_;
  const Team& team_;
  const CommandLine& line_;

  std::mutex shared_;  // Guards the rest against the watchdog until the solve has ended.
  bool solveHasEnded_ = false;
  bool filesAreChecked_ = false;       // No output has the name of an input. On the root.
  std::optional<OutputFile> summary_;  // On the root.
  std::unique_ptr<Outputs> outputs_;
  std::optional<ProgressLine> progress_;
  Problem problem_;  // A copy of what the summary needs, which the watchdog may evaluate.
  Result result_;
  Findings findings_;
};

}  // namespace

Outcome runDeck(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Team& team,
                const CommandLine& line) {
  return Run(comm, team, line).execute();
}

}  // namespace TimeSchur::Driver
