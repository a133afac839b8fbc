#include "problems/TimeSchur_Formulas.hpp"

#include <algorithm>

#include "expressions/TimeSchur_NotFinite.hpp"
#include "expressions/TimeSchur_Parser.hpp"
#include "expressions/TimeSchur_Uses.hpp"
#include "expressions/TimeSchur_Waves.hpp"
#include "lists/TimeSchur_Entries.hpp"
#include "support/TimeSchur_Message.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Driver {

using Details::locatedAt;

Expressions::Parameters parametersOf(const Teuchos::ParameterList& problem) {
  Expressions::Parameters parameters;
  for (const auto& item : problem.sublist("Parameters"))
    parameters[item.first] = *Details::valueIf<double>(item.second);
  return parameters;
}

Formulas::Formulas(const ProblemSource& source, const std::vector<std::string>& variables,
                   const Expressions::Parameters& parameters)
    : graph_(static_cast<int>(variables.size())),
      scope_(graph_),
      variables_(static_cast<int>(variables.size())),
      inputs_(source.inputs != nullptr ? *source.inputs : Inputs(source)) {
  locatedAt("Problem/Variables", [&] {
    for (int i = 0; i < variables_; ++i) {
      if (variables[i] != integralName)
        scope_.declare(variables[i], "a variable", graph_.variable(i));
    }
  });
  locatedAt("Problem/Parameters", [&] {
    for (const auto& [name, value] : parameters)
      scope_.declare(name, "a parameter", graph_.constant(value));
  });
  locatedAt("Problem/Inputs", [&] {
    int index = 0;
    for (const std::string& name : inputs_.names())
      scope_.declare(name, "an input", graph_.input(index++));
  });
  const Teuchos::ParameterList& definitions = source.problem().sublist("Definitions");
  locatedAt("Problem/Definitions", [&] {
    for (const auto& item : definitions)
      scope_.declare(definitionNames_.emplace_back(item.first), "a definition");
  });
  for (const std::string& name : definitionNames_) {
    definitions_.push_back(
        parse("Problem/Definitions/" + name, definitions.get<std::string>(name)));
    scope_.define(name, definitions_.back());
  }
}

Formulas::NodeId Formulas::parse(const std::string& key, const std::string& expression) {
  return locatedAt(key, [&] { return Expressions::parse(expression, scope_, graph_); });
}

Expressions::HostFunction Formulas::onHost(const std::vector<NodeId>& results, int modes) const {
  return {graph_, results, variables_ + modes, inputs_.tables()};
}

std::string Formulas::whyNotFinite(NodeId result, double t, const double* u) const {
  const auto found = firstNotFinite(graph_, result, onHost({result}).load(t, u), variables_);
  if (!found) return {};
  const auto holder = firstHolder(graph_, definitions_, found->node);
  return found->text +
         (holder ? " in the definition " + Details::inQuotes(definitionNames_[*holder]) : "");
}

void Formulas::stepToSwitchesOf(std::vector<NodeId> results) {
  const std::vector<Expressions::Pulse> pulses = markSmoothChanges(graph_, results);
  pulses_.insert(pulses_.end(), pulses.begin(), pulses.end());
  switching_.insert(switching_.end(), results.begin(), results.end());
}

bool Formulas::switchesMoreThan(const Formulas& other) const {
  const auto countOf = [](const Formulas& own) {
    const std::vector<Expressions::Use> uses = usesOf(own.graph_, own.switching_);
    int count = 0;
    for (NodeId id = 0; id < own.graph_.size(); ++id) {
      const Expressions::Node node = own.graph_[id];
      count += uses[id].isUsed && node.dependence == Expressions::Dependence::None &&
               !own.graph_.valueOf(id);
    }
    return count;
  };
  return countOf(*this) > countOf(other);
}

void Formulas::requireWholeWaves(const Solver& solver, const std::vector<double>& state) {
  const double from = solver.getInitialTime(), span = solver.getFinalTime() - from;
  const std::optional<double> period = periodCutShort(
      graph_, switching_, [&](const std::vector<NodeId>& nodes) { return onHost(nodes); }, from,
      span, state);
  if (!period) return;
  throw InvalidInput(Details::text(
      "Periodic: the time span of ", span, " cuts short a sinusoid in t with the period ", *period,
      "; give a multiple of that, or write mod(t, span) for t to insist"));
}

std::vector<double> Formulas::switchTimesOf(const Solver& solver) const {
  const double from = std::min(solver.getInitialTime(), solver.getFinalTime());
  const double to = std::max(solver.getInitialTime(), solver.getFinalTime());
  inputs_.checkSpan(from, to);
  if (givenSteps(solver)) return {};
  const auto most = solver.getParameterList()
                        .sublist("Time Step Control")
                        .get<long long>("Maximum Number of Time Steps");
  return locatedAt("Problem", [&] {
    return switchTimes(graph_, switching_, inputs_.shapes(from, to), from, to, most, pulses_);
  });
}

}  // namespace TimeSchur::Driver
