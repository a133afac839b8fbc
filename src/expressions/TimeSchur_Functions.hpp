#pragma once

#include <string_view>

#include "expressions/TimeSchur_Graph.hpp"

namespace TimeSchur::Expressions {

/// A function that an expression may call.
struct Function {
  std::string_view name;
  int arguments;
  NodeId (*call)(Graph& graph, NodeId a, NodeId b);
};

template <Operation Applied>
NodeId applying(Graph& graph, NodeId a, NodeId b) {
  return graph.apply(Applied, a, b);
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
    {"log", 1, applying<Operation::Log>},
    {"log10", 1, applying<Operation::Log10>},
    {"sqrt", 1, applying<Operation::Sqrt>},
    {"abs", 1, applying<Operation::Abs>},
    {"pow", 2, [](Graph& graph, NodeId a, NodeId b) { return graph.power(a, b); }},
    // At a tie these take a constant's slope, zero, which is safe under a square root.
    {"min", 2,
     [](Graph& graph, NodeId a, NodeId b) {
       if (graph.valueOf(a)) std::swap(a, b);
       return graph.select(graph.apply(Operation::LessEqual, b, a), b, a);
     }},
    {"max", 2, [](Graph& graph, NodeId a, NodeId b) {
       if (graph.valueOf(a)) std::swap(a, b);
       return graph.select(graph.apply(Operation::LessEqual, a, b), b, a);
     }}};

/// Null if there is none of that name.
inline const Function* findFunction(std::string_view name) {
  for (const Function& function : functions) {
    if (function.name == name) return &function;
  }
  return nullptr;
}

}  // namespace TimeSchur::Expressions
