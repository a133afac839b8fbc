#pragma once

#include <string>
#include <vector>

#include "expressions/TimeSchur_ConstantValue.hpp"
#include "expressions/TimeSchur_HostFunction.hpp"
#include "expressions/TimeSchur_Scope.hpp"
#include "expressions/TimeSchur_Switches.hpp"
#include "problems/TimeSchur_Inputs.hpp"

namespace TimeSchur::Driver {

/// Of the variable that holds the integral of a response, which no expression can use.
inline const std::string integralName = "the integral of the response";

/// The numbers of a deck's "Parameters".
Expressions::Parameters parametersOf(const Teuchos::ParameterList& problem);

/// The expressions of one problem, in its variables, parameters, inputs and definitions. Failures
/// throw InvalidInput.
class Formulas {
 public:
  using NodeId = Expressions::NodeId;

  /// Collective.
  Formulas(const ProblemSource& source, const std::vector<std::string>& variables,
           const Expressions::Parameters& parameters);
  Formulas(const Formulas&) = delete;
  Formulas& operator=(const Formulas&) = delete;

  /// One more name for the expressions to come, as Scope::declare() takes it.
  void declare(const std::string& name, const std::string& role, NodeId node) {
    scope_.declare(name, role, node);
  }
  /// `key` is the place of the expression in the deck.
  NodeId parse(const std::string& key, const std::string& expression);
  Expressions::Graph& graph() { return graph_; }
  int variables() const { return variables_; }
  const Inputs& inputs() const { return inputs_; }
  /// Its variables are those of the formulas, and then `modes` more.
  Expressions::HostFunction onHost(const std::vector<NodeId>& results, int modes = 0) const;

  /// Which operation makes `result` NaN or infinite, and in which definition; empty if it is
  /// finite.
  std::string whyNotFinite(NodeId result, double t, const double* u) const;

  /// Asks for steps that end wherever `results` switch in time.
  void stepToSwitchesOf(std::vector<NodeId> results);
  /// Whether those of `other` lack some, as the same expressions with a factor of zero do.
  bool switchesMoreThan(const Formulas& other) const;
  /// Throws unless the sinusoids among them that act at both ends of the span repeat after it.
  void requireWholeWaves(const Solver& solver, const std::vector<double>& state);
  /// Those times over the span of `solver`, if it chooses its steps. Checks that the inputs cover
  /// it.
  std::vector<double> switchTimesOf(const Solver& solver) const;

 private:
  Expressions::Graph graph_;
  Expressions::Scope scope_;
  int variables_;
  Inputs inputs_;
  std::vector<std::string> definitionNames_;
  std::vector<NodeId> definitions_;
  std::vector<NodeId> switching_;
  std::vector<Expressions::Pulse> pulses_;
};

}  // namespace TimeSchur::Driver
