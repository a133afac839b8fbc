#include "problems/TimeSchur_Problem.hpp"

#include <Teuchos_ParameterList.hpp>
#include <functional>

#include "TimeSchur_InvalidInput.hpp"
#include "input/TimeSchur_Entries.hpp"
#include "input/TimeSchur_ListBuilder.hpp"
#include "input/TimeSchur_Text.hpp"
#include "problems/TimeSchur_CompiledModel.hpp"
#include "problems/equations/TimeSchur_Equations.hpp"
#include "problems/sparse/TimeSchur_MatrixMarket.hpp"

namespace TimeSchur::Driver {
namespace {

struct ProblemType {
  std::string name;
  std::string help;
  std::function<Problem(const ProblemSource&)> make;
  void (*defineOwnKeys)(Details::ListBuilder) = nullptr;
};

ProblemType compiled(const CompiledModel& model) {
  return {model.name, model.help(),
          [model](const ProblemSource& source) { return model.instantiate(source.problem()); }};
}

std::vector<ProblemType> problemTypes() {
  return {compiled(lotkaVolterra()),
          {"Equations", "your own, from the keys marked so.",
           [](const ProblemSource& source) { return readEquations(source.problem()); },
           defineEquations},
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
  return makeSparseSolver ? makeSparseSolver(solverParameters)
                          : std::make_unique<Solver>(comm, propagator, solverParameters);
}

Result Problem::joined(Result result) const {
  if (joinInSpace) result.finalState = joinInSpace(result.finalState);
  return result;
}

}  // namespace TimeSchur::Driver
