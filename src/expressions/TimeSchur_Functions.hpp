#pragma once

#include <string_view>

#include "expressions/TimeSchur_Cancellations.hpp"
#include "expressions/TimeSchur_Graph.hpp"

namespace TimeSchur::Expressions {

/// A function that an expression may call.
struct Function {
  std::string_view name;
  int arguments;
  NodeId (*call)(Graph& graph, NodeId a, NodeId b);
  /// Whether the name is refused for variables and parameters. If not, only a "(" makes it a call.
  bool isReserved = true;
  /// Whether f(a, b, c) is allowed, as f(f(a, b), c).
  bool takesMore = false;
};

template <Operation Applied>
NodeId applying(Graph& graph, NodeId a, NodeId b) {
  return graph.apply(Applied, a, b);
}

inline NodeId logarithm(Graph& graph, NodeId a, NodeId /*b*/) { return stableLog(graph, a); }

inline NodeId expMinusOne(Graph& graph, NodeId a, NodeId /*b*/) {
  return graph.apply(Operation::Expm1, a, graph.apply(Operation::Exp, a));
}

inline NodeId ceiling(Graph& graph, NodeId a, NodeId /*b*/) {
  return graph.negate(graph.apply(Operation::Floor, graph.negate(a)));
}

inline NodeId signOf(Graph& graph, NodeId a, NodeId /*b*/) {
  const NodeId zero = graph.constant(0);
  const NodeId isPositive = graph.apply(Operation::Less, zero, a);
  return graph.subtract(isPositive, graph.apply(Operation::Less, a, zero));
}

inline NodeId heaviside(Graph& graph, NodeId a, NodeId /*b*/) {
  return graph.apply(Operation::LessEqual, graph.constant(0), a);
}

// At a tie these two take a constant's slope, zero, which is safe under a square root.
inline NodeId minimum(Graph& graph, NodeId a, NodeId b) {
  if (graph.valueOf(a)) std::swap(a, b);
  return graph.select(graph.apply(Operation::LessEqual, b, a), b, a);
}

inline NodeId maximum(Graph& graph, NodeId a, NodeId b) {
  if (graph.valueOf(a)) std::swap(a, b);
  return graph.select(graph.apply(Operation::LessEqual, a, b), b, a);
}

inline constexpr Function functions[] = {
    {"sin", 1, applying<Operation::Sin>},
    {"cos", 1, applying<Operation::Cos>},
    {"tan", 1, applying<Operation::Tan>},
    {"asin", 1, applying<Operation::Asin>},
    {"acos", 1, applying<Operation::Acos>},
    {"atan", 1, applying<Operation::Atan>},
    {"atan2", 2, applying<Operation::Atan2>},
    {"sinh", 1, applying<Operation::Sinh>},
    {"cosh", 1, applying<Operation::Cosh>},
    {"tanh", 1, applying<Operation::Tanh>},
    {"exp", 1, applying<Operation::Exp>},
    {"log", 1, logarithm},
    {"log10", 1, applying<Operation::Log10>},
    {"sqrt", 1, applying<Operation::Sqrt>},
    {"abs", 1, applying<Operation::Abs>},
    {"pow", 2, [](Graph& graph, NodeId a, NodeId b) { return graph.power(a, b); }},
    {"min", 2, minimum, true, true},
    {"max", 2, maximum, true, true},
    // Decks of the first release may use these names for their own quantities.
    {"sign", 1, signOf, false},
    {"heaviside", 1, heaviside, false},
    {"floor", 1, applying<Operation::Floor>, false},
    {"ceil", 1, ceiling, false},
    {"mod", 2, [](Graph& graph, NodeId a, NodeId b) { return graph.modulo(a, b); }, false},
    {"ln", 1, logarithm, false},
    {"log1p", 1, applying<Operation::Log1p>, false},
    {"expm1", 1, expMinusOne, false},
    {"erf", 1, applying<Operation::Erf>, false}};

/// Null if there is none of that name.
inline const Function* findFunction(std::string_view name) {
  for (const Function& function : functions) {
    if (function.name == name) return &function;
  }
  return nullptr;
}

inline bool isReservedFunction(std::string_view name) {
  const Function* function = findFunction(name);
  return function != nullptr && function->isReserved;
}

}  // namespace TimeSchur::Expressions
