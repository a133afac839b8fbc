#include "analysis/TimeSchur_DeckPeriodic.hpp"

#include "parametric/TimeSchur_PlainModel.hpp"
#include "periodic/TimeSchur_PeriodicResponse.hpp"
#include "periodic/TimeSchur_PeriodicSchedule.hpp"
#include "thyra/TimeSchur_ThyraSetup.hpp"

namespace TimeSchur::Driver {
namespace {

using Values = std::vector<double>;

Details::PeriodicSettings settingsOf(const Input& input) {
  return Details::readPeriodicSettings(input.deck.sublist("Periodic"));
}

std::shared_ptr<Details::ParametricModel> plainModelOf(const Input& input) {
  if (!input.problem.sparse)
    return Details::plainModelOf(input.problem.propagator, input.comm, input.solverParameters);
  return Details::plainModelOf(
      [sparse = *input.problem.sparse](const Teuchos::ParameterList& parameters) {
        return Details::discretizeField(sparse.comms, sparse.model, parameters);
      },
      input.solverParameters);
}

bool jumpsWithState(const Problem& problem) {
  const auto conditions = problem.propagator ? problem.propagator->conditions() : nullptr;
  return conditions && conditions->counts().jumps > 0;
}

}  // namespace

std::unique_ptr<DeckPeriodic> DeckPeriodic::of(const Input& input, const Solver& solver) {
  if (!settingsOf(input).isAsked) return nullptr;
  if (!input.deck.sublist("Fit").get<std::string>("File").empty())
    throw InvalidInput(R"(Fit: a periodic solution cannot be fitted; remove "Fit" or "Periodic")");
  if (!settingsOf(input).isAutonomous) {
    std::vector<double> state = input.problem.initialState;
    state.resize(input.problem.formulas->variables(), 0.0);
    input.problem.formulas->requireWholeWaves(solver, state);
  }
  return std::make_unique<DeckPeriodic>(input, solver);
}

Result DeckPeriodic::run(const DeckResponse* response, const Solver::Monitor& monitor,
                         Findings& findings) {
  const Problem& problem = input_.problem;
  model_ = std::make_shared<Details::PeriodicModel>(
      response != nullptr ? response->model() : plainModelOf(input_), settingsOf(input_),
      problem.sparse ? problem.sparse->comms.space() : Teuchos::null);
  Details::PeriodicResponse periodic(model_,
                                     response != nullptr ? response->method() : "Automatic");
  Details::PeriodicFlow& flow = periodic.flow();
  flow.monitor = monitor;
  const Values guess = problem.ownInitialState.value_or(problem.initialState);
  PeriodicResult solution;
  if (response != nullptr) {
    flow.schedule = response->schedule();
    const ResponseResult result =
        periodic.evaluate(response->parameters(), guess, response->wantsGradient());
    response->note(result, findings);
    solution = periodic.solution();
    solution.solve = result.solve;
  } else {
    if (!problem.events.empty())
      flow.schedule.events = [&](const Values&) { return problem.events; };
    flow.schedule.switchTimes = [times = problem.formulas->switchTimesOf(solver_)](const Values&) {
      return times;
    };
    solution = flow.solve({}, guess);
  }
  if (!solution.solve.converged) return solution.solve;
  findings.period = solution.period;
  findings.multipliers = solution.multipliers;
  findings.stability = solution.stability;
  if (givenSteps(solver_) && !solution.multipliers.empty() && jumpsWithState(problem)) {
    findings.stability = Stability::Unknown;
    findings.warn(
        "The equations have a condition on the state. If they jump there, given steps leave that "
        "out of the Floquet multipliers. Give tolerances in place of the steps.");
  }
  return solution.solve;
}

bool DeckPeriodic::hasUnknownPeriod() const { return settingsOf(input_).isAutonomous; }

std::unique_ptr<Solver> DeckPeriodic::solverOfPeriod(double period) const {
  std::unique_ptr<Solver> solver =
      input_.problem.makeSolver(input_.comm, model_->parametersFor(period));
  solver->setEvents(periodicEvents(input_.problem.events, *model_));
  return solver;
}

}  // namespace TimeSchur::Driver
