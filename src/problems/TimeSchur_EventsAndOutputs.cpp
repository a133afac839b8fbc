#include "problems/TimeSchur_EventsAndOutputs.hpp"

#include <algorithm>

#include "expressions/TimeSchur_Functions.hpp"
#include "expressions/TimeSchur_Tokens.hpp"
#include "lists/TimeSchur_ListBuilder.hpp"
#include "settings/TimeSchur_Settings.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Driver {
namespace {

using Details::inQuotes;
using Expressions::Graph;
using Expressions::NodeId;
using Expressions::Operation;
using Names = std::vector<std::string>;

bool isCondition(const Graph& graph, NodeId id) {
  const Expressions::Node node = graph[id];
  if (node.operation == Operation::Select)
    return isCondition(graph, node.operands[1]) && isCondition(graph, node.operands[2]);
  return node.operation == Operation::Less || node.operation == Operation::LessEqual ||
         graph.isZero(id) || graph.valueOf(id) == 1.0;
}

/// A function that is positive where `condition` holds and negative elsewhere. It is continuous
/// if it can be, so that the search sees a short interval coming.
NodeId marginOf(Graph& graph, NodeId condition) {
  const Expressions::Node node = graph[condition];
  const auto [a, b, c] = node.operands;
  if (node.operation == Operation::Less || node.operation == Operation::LessEqual) {
    // The sign of a zero tells whether a reset that lands there has made the condition true.
    const NodeId zero = graph.constant(node.operation == Operation::Less ? -0.0 : 0.0);
    return graph.select(graph.apply(Operation::Equal, a, b), zero, graph.subtract(b, a));
  }
  if (node.operation == Operation::Select && isCondition(graph, condition)) {
    if (graph.isZero(c) && !graph.valueOf(b))
      return Expressions::minimum(graph, marginOf(graph, a), marginOf(graph, b));
    if (graph.valueOf(b) == 1.0 && !graph.valueOf(c))
      return Expressions::maximum(graph, marginOf(graph, a), marginOf(graph, c));
  }
  return graph.select(condition, graph.constant(0.5), graph.constant(-0.5));
}

NodeId crossingOf(Graph& graph, NodeId when, const std::string& key) {
  if (graph[when].operation == Operation::Equal)
    throw InvalidInput(key +
                       ": no step lands on an equality; give the difference of its two sides");
  return isCondition(graph, when) ? marginOf(graph, when) : when;
}

std::function<void(double, double*)> readReset(const Teuchos::ParameterList& list,
                                               const std::string& path, Formulas& formulas,
                                               const Names& variables) {
  std::vector<std::size_t> targets;
  std::vector<NodeId> values;
  for (const auto& item : list) {
    const auto variable = std::find(variables.begin(), variables.end(), item.first);
    if (variable == variables.end()) {
      const auto nearest = Details::nearestName(item.first, variables);
      throw InvalidInput(path + ": " + inQuotes(item.first) + " is not a variable; " +
                         (nearest ? "did you mean " + inQuotes(*nearest) + "?"
                                  : "make it one, with the right-hand side 0"));
    }
    targets.push_back(variable - variables.begin());
    values.push_back(
        formulas.parse(Details::keyPath(path, item.first), list.get<std::string>(item.first)));
  }
  if (targets.empty()) return nullptr;
  return [targets, function = formulas.onHost(values)](double t, double* u) {
    std::vector<double> results(targets.size());
    function(t, u, results.data());
    for (std::size_t k = 0; k < targets.size(); ++k) u[targets[k]] = results[k];
  };
}

Event readEvent(const std::string& name, const Teuchos::ParameterList& list, Formulas& formulas,
                const Names& variables) {
  const std::string path = "Problem/Events/" + name;
  const auto& direction = list.get<std::string>("Direction");
  Event event{name,
              nullptr,
              direction == "Either"   ? Event::Direction::Either
              : direction == "Rising" ? Event::Direction::Rising
                                      : Event::Direction::Falling,
              list.get<Teuchos::Array<double>>("Times").toVector(),
              Details::optionalNumber<double>(list, "Every").value_or(0),
              readReset(list.sublist("Set"), path + "/Set", formulas, variables),
              list.get<std::string>("Stop") == "true"};
  if (const auto& text = list.get<std::string>("When"); !text.empty()) {
    Graph& graph = formulas.graph();
    const NodeId given = formulas.parse(path + "/When", text);
    const NodeId when = crossingOf(graph, given, path + "/When");
    event.when = formulas.onHost({when});
    for (const NodeId g : switchingFunctions(graph, when))
      event.switching.emplace_back(formulas.onHost({g}));
    // The solution's steps need not resolve a function of time alone.
    const bool isOfTime = graph[when].dependence == Expressions::Dependence::None;
    formulas.stepToSwitchesOf(
        {isOfTime ? graph.apply(Operation::Less, when, graph.constant(0)) : given});
  }
  return event;
}

}  // namespace

void defineEventsAndOutputs(Details::ListBuilder problem) {
  problem.textsSublist("Outputs",
                       "name = expression: more columns of the trajectory, after the variables.");
  Details::ListBuilder event =
      problem.namedSublists("Events", "An event, with one of When, Times and Every.");
  event.text("When", "",
             "It fires where this expression crosses zero. A condition rises as it comes true.");
  event.choice("Direction", {"Either", "Rising", "Falling"}, "Of that crossing.");
  event.reals("Times", {}, "It fires at these times, but never at the final time.");
  event.real("Every", Details::Keyword{"Unset"}, Details::Range::positive(),
             "It fires at this interval after the initial time, but never at the final time.");
  event.textsSublist("Set",
                     "variable = expression, all evaluated with the state before the event.");
  event.choice("Stop", {"false", "true"}, "Whether it ends the run, as solved.");
}

bool hasEventsOrOutputs(const Teuchos::ParameterList& list) {
  return list.sublist("Events").numParams() + list.sublist("Outputs").numParams() > 0;
}

void readEventsAndOutputs(const Teuchos::ParameterList& list, Formulas& formulas,
                          Problem& problem) {
  const Teuchos::ParameterList &events = list.sublist("Events"), &outputs = list.sublist("Outputs");
  for (const auto& item : events)
    problem.events.push_back(
        readEvent(item.first, events.sublist(item.first), formulas, problem.variables));
  std::vector<NodeId> results;
  for (const auto& item : outputs) {
    const std::string& name = item.first;
    if (!Expressions::isName(name) || name == "t" ||
        std::count(problem.variables.begin(), problem.variables.end(), name) +
                std::count(problem.outputNames.begin(), problem.outputNames.end(), name) >
            0)
      throw InvalidInput("Problem/Outputs: " + inQuotes(name) +
                         " cannot head a new column; give letters, digits and underscores, and not "
                         "t or a variable");
    problem.outputNames.push_back(name);
    results.push_back(formulas.parse("Problem/Outputs/" + name, outputs.get<std::string>(name)));
  }
  if (results.empty()) return;
  problem.evaluateOutputs = [earlier = problem.evaluateOutputs, own = formulas.onHost(results),
                             skipped = problem.outputNames.size() - results.size()](
                                double t, const double* u, double* values) {
    if (earlier) earlier(t, u, values);
    own(t, u, values + skipped);
  };
}

}  // namespace TimeSchur::Driver
