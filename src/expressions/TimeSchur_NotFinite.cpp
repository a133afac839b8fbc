#include "expressions/TimeSchur_NotFinite.hpp"

#include <cmath>
#include <locale>
#include <sstream>

namespace TimeSchur::Expressions {
namespace {

/// The values of `result` and of the nodes that it uses.
std::vector<double> valuesUnder(const Graph& graph, NodeId result, const double* inputs,
                                int variables) {
  std::vector<bool> isUsed(result + 1);
  isUsed[result] = true;
  for (NodeId id = result; id >= 0; --id) {
    const Node node = graph[id];
    for (const NodeId operand : node.operands) {
      if (isUsed[id] && operand != noNode) isUsed[operand] = true;
    }
  }
  std::vector<double> values(result + 1);
  for (NodeId id = 0; id <= result; ++id) {
    if (!isUsed[id]) continue;
    const Node node = graph[id];
    const auto operand = [&](int k) {
      return node.operands[k] == noNode ? 0 : values[node.operands[k]];
    };
    if (node.operation == Operation::Constant) {
      values[id] = node.number;
    } else if (node.operation == Operation::Input || node.operation == Operation::Measured) {
      const int first = node.operation == Operation::Input ? 0 : 1 + variables;
      values[id] = inputs[first + static_cast<int>(node.number)];
    } else {
      values[id] = evaluate(node.operation, operand(0), operand(1), operand(2));
    }
  }
  return values;
}

/// The operand that passes a NaN, or else an infinity, to `node`. A third operand that is not a
/// branch is the compiler's own, so it is not looked into.
NodeId sourceOf(const Node& node, const std::vector<double>& values) {
  const auto [a, b, c] = node.operands;
  if (node.operation == Operation::Select) return values[a] == 0 ? c : b;
  if (b != noNode && std::isnan(values[b]) && !std::isnan(values[a])) return b;
  if (a != noNode && !std::isfinite(values[a])) return a;
  return b != noNode && !std::isfinite(values[b]) ? b : noNode;
}

std::string shown(double value) {
  if (std::isnan(value)) return "NaN";
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << value;
  // asin of 1.0000001 must not read as asin of 1.
  if ((text.str() == "1" || text.str() == "-1") && std::abs(value) != 1) {
    text.str("");
    text.precision(17);
    text << value;
  }
  return text.str();
}

std::string describe(const Node& node, double value, const std::vector<double>& values) {
  const auto operand = [&](int k) { return shown(values[node.operands[k]]); };
  // clang-format off
  switch (node.operation) {
    case Operation::Constant: return "a constant part that is " + shown(value);
    case Operation::Input: return "a variable that is " + shown(value);
    case Operation::Measured: return "an input that is " + shown(value);
    case Operation::Add: return "a sum of " + operand(0) + " and " + operand(1);
    case Operation::Multiply: return "a product of " + operand(0) + " and " + operand(1);
    case Operation::Divide: return "a division of " + operand(0) + " by " + operand(1);
    case Operation::Remainder: return "mod of " + operand(0) + " by " + operand(1);
    case Operation::Power:
    case Operation::ExpandedPower: return operand(0) + " to the power " + operand(1);
    case Operation::Sqrt: return "sqrt of " + operand(0);
    case Operation::Exp: return "exp of " + operand(0);
    case Operation::Log: return "log of " + operand(0);
    case Operation::Log10: return "log10 of " + operand(0);
    case Operation::Log1p: return "log of " + shown(1 + values[node.operands[0]]);
    case Operation::Asin: return "asin of " + operand(0);
    case Operation::Acos: return "acos of " + operand(0);
    case Operation::Sinh: return "sinh of " + operand(0);
    case Operation::Cosh: return "cosh of " + operand(0);
    default: return "a function of " + operand(0);
  }
  // clang-format on
}

}  // namespace

std::optional<NotFinite> firstNotFinite(const Graph& graph, NodeId result,
                                        const double* inputRegisters, int variables) {
  const std::vector<double> values = valuesUnder(graph, result, inputRegisters, variables);
  if (std::isfinite(values[result])) return std::nullopt;
  NodeId origin = result;
  for (NodeId next = result; next != noNode; next = sourceOf(graph[next], values)) origin = next;
  return NotFinite{origin, describe(graph[origin], values[origin], values)};
}

std::optional<std::size_t> firstHolder(const Graph& graph, const std::vector<NodeId>& definitions,
                                       NodeId node) {
  std::vector<bool> holds(graph.size());
  holds[node] = true;
  for (NodeId id = node + 1; id < graph.size(); ++id) {
    const Node user = graph[id];
    for (const NodeId operand : user.operands) {
      if (operand != noNode && holds[operand]) holds[id] = true;
    }
  }
  for (std::size_t k = 0; k < definitions.size(); ++k) {
    if (holds[definitions[k]]) return k;
  }
  return std::nullopt;
}

}  // namespace TimeSchur::Expressions
