#pragma once

#include <array>
#include <string>

#include "expressions/TimeSchur_Derivatives.hpp"
#include "expressions/TimeSchur_Interpreter.hpp"
#include "expressions/TimeSchur_Parser.hpp"

namespace TimeSchur::Expressions {

/// An expression in t, the variables x and y, and the parameter rate = 3.
struct Compiled {
  explicit Compiled(const std::string& expression) {
    Graph graph;
    Scope scope(graph);
    scope.declare("x", "a variable", graph.variable(0));
    scope.declare("y", "a variable", graph.variable(1));
    scope.declare("rate", "a parameter", graph.constant(3));
    const NodeId f = parse(expression, scope, graph);
    isLinear = graph[f].dependence != Dependence::Nonlinear;
    valueOnly = compile(graph, {f}, 2);
    const std::vector<NodeId> slopes = jacobian(graph, {f}, 2);
    withSlopes = compile(graph, {f, slopes[0], slopes[1]}, 2);
  }

  /// f, df/dx and df/dy.
  template <class Value = double>
  std::array<Value, 3> at(const Value& t, const Value& x, const Value& y) const {
    std::vector<Value> registers{t, x, y};
    registers.resize(withSlopes.registers, Details::notANumber);
    const Instruction* first = withSlopes.instructions.data();
    execute(first, first + withSlopes.instructions.size(), registers.data());
    const std::vector<int>& outputs = withSlopes.outputs;
    return {registers[outputs[0]], registers[outputs[1]], registers[outputs[2]]};
  }

  bool isLinear = false;
  Tape valueOnly;
  Tape withSlopes;
};

}  // namespace TimeSchur::Expressions
