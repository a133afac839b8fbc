#include "problems/TimeSchur_Problem.hpp"

#include <Teuchos_ParameterList.hpp>
#include <cmath>
#include <functional>

#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_SpaceTimeSolver.hpp"
#include "lists/TimeSchur_Entries.hpp"
#include "lists/TimeSchur_ListBuilder.hpp"
#include "problems/TimeSchur_CompiledModel.hpp"
#include "problems/TimeSchur_EventsAndOutputs.hpp"
#include "problems/equations/TimeSchur_Equations.hpp"
#include "problems/sparse/TimeSchur_MatrixMarket.hpp"
#include "settings/TimeSchur_Settings.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Driver {
namespace {

struct ProblemType {
  std::string name;
  std::string help;
  std::function<Problem(const ProblemSource&)> make;
  void (*defineOwnKeys)(Details::ListBuilder) = nullptr;
};

Problem instantiate(const CompiledModel& model, const ProblemSource& source) {
  Problem problem = model.instantiate(source.problem());
  const Expressions::Parameters parameters(problem.parameters.begin(), problem.parameters.end());
  problem.formulas = std::make_shared<Formulas>(source, problem.variables, parameters);
  readEventsAndOutputs(source.problem(), *problem.formulas, problem);
  return problem;
}

ProblemType compiled(const CompiledModel& model) {
  return {model.name, model.help(),
          [model](const ProblemSource& source) { return instantiate(model, source); }};
}

std::vector<ProblemType> problemTypes() {
  return {compiled(lotkaVolterra()),
          {"Equations", "your own, from the keys marked so.", readEquations, defineEquations},
          {"Matrix Market", "a sparse linear system, from the files of the keys marked so.",
           readMatrixMarket, defineMatrixMarket}};
}

void refuseKeysOf(const ProblemType& other, const Teuchos::ParameterList& problem) {
  Teuchos::ParameterList keys;
  other.defineOwnKeys(Details::ListBuilder(keys));
  for (const auto& item : keys) {
    const Teuchos::ParameterEntry& entry = *problem.getEntryPtr(item.first);
    const auto items = Details::itemsOf(entry);
    if (items ? items->empty() : !entry.isList() && Details::textOf(entry).empty()) continue;
    throw InvalidInput("Problem/" + item.first + ": the type " +
                       Details::inQuotes(problem.get<std::string>("Type")) +
                       R"( does not use this key; remove it, or set "Type" to )" +
                       Details::inQuotes(other.name));
  }
}

}  // namespace

void defineProblem(Details::ListBuilder problem) {
  std::vector<std::string> names{"Unset"};
  std::string help = "The model to solve; a deck must name one.";
  for (const auto& type : problemTypes()) {
    names.push_back(type.name);
    help += " " + type.name + ": " + type.help;
  }
  problem.choice("Type", names, help);
  problem.reals("Initial State", {},
                "The state at the initial time; a compiled model's own if empty.");
  problem.realsSublist("Parameters", "The model's named numbers; a compiled model has defaults.");
  for (const auto& type : problemTypes()) {
    if (type.defineOwnKeys != nullptr) type.defineOwnKeys(problem);
  }
  defineInputs(problem);
  defineEventsAndOutputs(problem);
}

Problem makeProblem(const ProblemSource& source) {
  const std::vector<ProblemType> types = problemTypes();
  std::vector<std::string> names;
  for (const auto& type : types) {
    names.push_back(type.name);
    if (type.name != source.problem().get<std::string>("Type")) continue;
    for (const auto& other : types) {
      if (&other != &type && other.defineOwnKeys != nullptr) refuseKeysOf(other, source.problem());
    }
    return type.make(source);
  }
  throw InvalidInput("Problem/Type: is not set; give " + Details::alternatives(names));
}

std::unique_ptr<Solver> Problem::makeSolver(const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
                                            const Teuchos::ParameterList& solverParameters) const {
  std::unique_ptr<Solver> solver =
      sparse ? std::make_unique<SpaceTimeSolver>(sparse->comms, sparse->model, solverParameters)
             : std::make_unique<Solver>(comm, propagator, solverParameters);
  solver->setSwitchTimes(formulas->switchTimesOf(*solver));
  solver->setEvents(events);
  return solver;
}

std::vector<std::string> Problem::columns() const {
  std::vector<std::string> names = writesState ? variables : std::vector<std::string>();
  names.insert(names.end(), outputNames.begin(), outputNames.end());
  return names;
}

const double* Problem::rowAt(double t, const double* state, std::vector<double>& row) const {
  if (!evaluateOutputs) return state;
  const std::size_t written = writesState ? variables.size() : 0;
  row.resize(written + outputNames.size());
  evaluateOutputs(t, state, std::copy_n(state, written, row.data()));
  return row.data();
}

std::vector<double> Problem::finalOutputs(const Result& result) const {
  std::vector<double> outputs(result.finalState.empty() ? 0 : outputNames.size());
  if (!outputs.empty()) evaluateOutputs(result.finalTime, result.finalState.data(), outputs.data());
  return outputs;
}

std::optional<double> givenSteps(const Solver& solver) {
  const Teuchos::ParameterList& list = solver.getParameterList().sublist("Time Step Control");
  const auto points = static_cast<double>(list.get<Teuchos::Array<double>>("Time Points").size());
  const double span = std::abs(solver.getFinalTime() - solver.getInitialTime());
  if (points > 0 || span == 0) return std::max(points - 1, 0.0);
  if (const auto count = Details::optionalNumber<long long>(list, "Number of Time Steps"))
    return *count;
  if (const auto size = Details::optionalNumber<double>(list, "Initial Time Step"))
    return std::ceil(span / *size);
  return std::nullopt;
}

Result Problem::joined(Result result) const {
  if (joinInSpace) result.finalState = joinInSpace(result.finalState);
  return result;
}

}  // namespace TimeSchur::Driver
