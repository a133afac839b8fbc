#pragma once

#include <string>

#include "expressions/TimeSchur_Parser.hpp"

namespace TimeSchur::Expressions {

/// The graph of an expression in t, the variables x and y, and the measured inputs u and w.
struct Parsed {
  explicit Parsed(const std::string& expression) : scope(graph) {
    scope.declare("x", "a variable", graph.variable(0));
    scope.declare("y", "a variable", graph.variable(1));
    scope.declare("u", "an input", graph.input(0));
    scope.declare("w", "an input", graph.input(1));
    result = parse(expression, scope, graph);
  }

  Graph graph;
  Scope scope;
  NodeId result = noNode;
};

}  // namespace TimeSchur::Expressions
