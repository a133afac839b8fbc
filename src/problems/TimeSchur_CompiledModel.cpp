#include "problems/TimeSchur_CompiledModel.hpp"

#include <Teuchos_Array.hpp>
#include <Teuchos_ParameterList.hpp>
#include <sstream>

#include "lists/TimeSchur_ListBuilder.hpp"
#include "lists/TimeSchur_Validation.hpp"

namespace TimeSchur::Driver {
namespace {

// Validating under the deck's own list names makes a refusal name the key in full.
std::vector<double> parameterValues(const std::vector<CompiledModel::Parameter>& parameters,
                                    const Teuchos::ParameterList& problem) {
  Teuchos::ParameterList valid;
  auto builder = Details::ListBuilder(valid).sublist("Problem", "").sublist("Parameters", "");
  for (const auto& parameter : parameters) builder.real(parameter.name, parameter.fallback, {}, "");

  Teuchos::ParameterList given;
  given.sublist("Problem").set("Parameters", problem.sublist("Parameters"));
  const Teuchos::ParameterList used = Details::validated(given, valid);

  std::vector<double> values;
  values.reserve(parameters.size());
  for (const auto& parameter : parameters)
    values.push_back(used.sublist("Problem").sublist("Parameters").get<double>(parameter.name));
  return values;
}

}  // namespace

std::string CompiledModel::help() const {
  std::ostringstream text;
  text << equations << "; by default";
  for (const auto& parameter : parameters)
    text << ' ' << parameter.name << " = " << parameter.fallback << ',';
  text << " initial state {";
  for (std::size_t i = 0; i < initialState.size(); ++i)
    text << (i > 0 ? ", " : "") << initialState[i];
  text << "}.";
  return text.str();
}

Problem CompiledModel::instantiate(const Teuchos::ParameterList& problem) const {
  const auto& state = problem.get<Teuchos::Array<double>>("Initial State");
  const std::vector<double> values = parameterValues(parameters, problem);
  Problem made{name, variables, state.empty() ? initialState : state.toVector(),
               makePropagator(values)};
  for (std::size_t i = 0; i < values.size(); ++i)
    made.parameters.emplace_back(parameters[i].name, values[i]);
  made.rightHandSides = rightHandSides;
  return made;
}

}  // namespace TimeSchur::Driver
