#include "TimeSchur_Problem.hpp"

#include <Teuchos_ParameterList.hpp>
#include <functional>

#include "TimeSchur_CompiledModel.hpp"
#include "TimeSchur_Equations.hpp"
#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_ListBuilder.hpp"
#include "TimeSchur_Text.hpp"

namespace TimeSchur::Driver {
namespace {

struct ProblemType {
  std::string name;
  std::string help;
  std::function<Problem(const Teuchos::ParameterList&)> make;
};

ProblemType compiled(const CompiledModel& model) {
  return {model.name, model.help(), [model](const Teuchos::ParameterList& problem) {
            refuseEquationKeys(problem);
            return model.instantiate(problem);
          }};
}

std::vector<ProblemType> problemTypes() {
  return {compiled(lotkaVolterra()),
          {"Equations", "your own, from the keys marked so.", readEquations}};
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
  defineEquations(problem);
}

Problem makeProblem(const Teuchos::ParameterList& problem) {
  std::vector<std::string> names;
  for (const auto& type : problemTypes()) {
    if (type.name == problem.get<std::string>("Type")) return type.make(problem);
    names.push_back(type.name);
  }
  throw InvalidInput("Problem/Type: is not set; give " + Details::alternatives(names));
}

}  // namespace TimeSchur::Driver
