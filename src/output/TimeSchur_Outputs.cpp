#include "output/TimeSchur_Outputs.hpp"

namespace TimeSchur::Driver {
namespace {

void notePartial(Outcome& outcome, const std::string& role, const std::string& name) {
  outcome.message += "\nThe partial " + role + ", as far as it converged, is in \"" + name + "\".";
}

}  // namespace

Outputs::Outputs(const Team& team, const OutputOptions& options, const Problem& problem,
                 const Solver& solver) {
  if (!options.file.empty()) writer_.emplace(team, options, problem, solver);
  if (!options.plotFile.empty()) {
    plot_.emplace(team, options.plotFile, problem, solver.getInitialTime(), solver.getFinalTime());
  }
}

void Outputs::take(const Trajectory& window) {
  if (plot_) plot_->take(window);
  if (writer_) writer_->write(window);
}

Outcome Outputs::finish(const Result& result, Outcome outcome) {
  // The solver has only passed on the writer's own error.
  if (writer_ && !writer_->outcome().succeeded()) return writer_->outcome();
  const auto complete = [&](auto& output, const std::string& role) {
    if (!output) return;
    outcome.include(attempt([&] {
      const std::string name = output->finish(result);
      if (!result.converged) notePartial(outcome, role, name);
    }));
  };
  complete(writer_, "trajectory");
  complete(plot_, "plot");
  return outcome;
}

void Outputs::abandon(Outcome& outcome) {
  if (!writer_) return;
  outcome.include(attempt([&] { notePartial(outcome, "trajectory", writer_->abandon()); }));
}

}  // namespace TimeSchur::Driver
