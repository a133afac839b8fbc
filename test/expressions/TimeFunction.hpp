#pragma once

#include <map>
#include <string>
#include <string_view>

#include "expressions/TimeSchur_HostFunction.hpp"
#include "expressions/TimeSchur_Parser.hpp"

namespace TimeSchur::Expressions {

/// An expression in t alone.
class TimeFunction {
 public:
  explicit TimeFunction(std::string_view expression,
                        const std::map<std::string, double>& parameters = {})
      : function_(compiled(expression, parameters)) {}

  double operator()(double t) const { return function_(t, nullptr); }

 private:
  static HostFunction compiled(std::string_view expression,
                               const std::map<std::string, double>& parameters) {
    Graph graph;
    Scope scope(graph);
    for (const auto& [name, value] : parameters)
      scope.declare(name, "a parameter", graph.constant(value));
    const NodeId result = parse(expression, scope, graph);
    return {graph, {result}, 0};
  }

  HostFunction function_;
};

}  // namespace TimeSchur::Expressions
