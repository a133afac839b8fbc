#include "expressions/TimeSchur_Graph.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "TimeSchur_InvalidInput.hpp"
#include "expressions/TimeSchur_Interpreter.hpp"

namespace TimeSchur::Expressions {
namespace {

// Each product rounds once more, so long ones would lose digits that pow keeps.
constexpr double largestExpandedExponent = 16;

}  // namespace

double evaluate(Operation operation, double a, double b, double c) {
  if (operation == Operation::Add) return a + b;
  if (operation == Operation::Multiply) return a * b;
  if (operation == Operation::ExpandedPower) return c;
  double registers[] = {a, b, c};
  const Instruction instruction{operation, 0, {0, 1, 2}};
  execute(&instruction, &instruction + 1, registers);
  return registers[0];
}

NodeId Graph::constant(double value) {
  return share({Operation::Constant, Dependence::None, {noNode, noNode, noNode}, value});
}

NodeId Graph::time() { return share({Operation::Input}); }

NodeId Graph::variable(int index) {
  return share({Operation::Input, Dependence::Affine, {noNode, noNode, noNode}, index + 1.0});
}

NodeId Graph::input(int k) {
  return share({Operation::Measured, Dependence::None, {noNode, noNode, noNode}, 1.0 * k});
}

NodeId Graph::add(NodeId a, NodeId b) {
  if (isZero(a)) return b;
  if (isZero(b)) return a;
  return combine(Operation::Add, std::min(a, b), std::max(a, b));
}

NodeId Graph::multiply(NodeId a, NodeId b) {
  // A constant factor comes first.
  if (valueOf(b) || (!valueOf(a) && b < a)) std::swap(a, b);
  if (valueOf(b)) return combine(Operation::Multiply, a, b);
  if (isZero(a)) return a;
  if (valueOf(a) == 1.0) return b;

  // A sign merges with another constant factor without rounding.
  const Node inner = nodes_[b];
  if (valueOf(a) && inner.operation == Operation::Multiply) {
    const auto factor = valueOf(inner.operands[0]);
    if (factor && (factor == -1.0 || valueOf(a) == -1.0)) {
      return multiply(constant(*valueOf(a) * *factor), inner.operands[1]);
    }
  }
  return combine(Operation::Multiply, a, b);
}

NodeId Graph::divide(NodeId a, NodeId b) {
  if (valueOf(b) == 1.0 || (isZero(a) && !valueOf(b))) return a;
  return combine(Operation::Divide, a, b);
}

NodeId Graph::power(NodeId base, NodeId exponent) {
  const auto value = valueOf(exponent);
  if (value == 0.0) return constant(1);
  if (value == 1.0) return base;
  if (!value || valueOf(base) || std::abs(*value) > largestExpandedExponent ||
      2 * *value != std::round(2 * *value)) {
    return combine(Operation::Power, base, exponent);
  }
  const int halves = static_cast<int>(2 * std::abs(*value));
  NodeId expansion = wholePower(base, halves / 2);
  if (halves % 2 == 1) expansion = multiply(expansion, apply(Operation::Sqrt, base));
  if (*value < 0) expansion = divide(constant(1), expansion);
  return combine(Operation::ExpandedPower, base, exponent, expansion);
}

NodeId Graph::select(NodeId condition, NodeId ifTrue, NodeId ifFalse) {
  if (valueOf(condition)) return isZero(condition) ? ifFalse : ifTrue;
  if (ifTrue == ifFalse || (isZero(ifTrue) && isZero(ifFalse))) return ifTrue;
  return combine(Operation::Select, condition, ifTrue, ifFalse);
}

NodeId Graph::modulo(NodeId a, NodeId b) {
  return combine(Operation::Remainder, a, b, apply(Operation::Floor, divide(a, b)));
}

NodeId Graph::apply(Operation operation, NodeId a, NodeId b) { return combine(operation, a, b); }

NodeId Graph::withOperands(NodeId id, const std::array<NodeId, 3>& operands) {
  if (operands == nodes_[id].operands) return id;
  const auto [a, b, c] = operands;
  const Operation operation = nodes_[id].operation;
  return operation == Operation::Add        ? add(a, b)
         : operation == Operation::Multiply ? multiply(a, b)
         : operation == Operation::Select   ? select(a, b, c)
                                            : combine(operation, a, b, c);
}

std::optional<double> Graph::valueOf(NodeId id) const {
  if (nodes_[id].operation != Operation::Constant) return std::nullopt;
  return nodes_[id].number;
}

std::size_t Graph::Hash::operator()(const Key& key) const {
  constexpr std::uint64_t odd = 0x9e3779b97f4a7c15;
  std::uint64_t hash = std::get<2>(key) + static_cast<std::uint64_t>(std::get<1>(key));
  for (const NodeId operand : std::get<0>(key)) hash = (hash ^ (hash >> 32)) * odd + operand;
  return hash;
}

NodeId Graph::share(const Node& node) {
  std::uint64_t bits = 0;  // NaN equals nothing, and -0 is not 0.
  std::memcpy(&bits, &node.number, sizeof bits);
  const auto [place, isNew] = known_.try_emplace({node.operands, node.operation, bits}, size());
  if (isNew) nodes_.push_back(node);
  if (size() > mostNodes_) {
    throw InvalidInput("the equations and their derivatives need more than the limit of " +
                       std::to_string(std::llround(mostNodes_)) + " operations");
  }
  return place->second;
}

NodeId Graph::combine(Operation operation, NodeId a, NodeId b, NodeId c) {
  const auto first = valueOf(a);
  const auto second = b == noNode ? first : valueOf(b);
  const auto third = c == noNode ? first : valueOf(c);
  // The interpreter folds, so a parameter and a variable of equal value give equal results.
  if (first && second && third) return constant(evaluate(operation, *first, *second, *third));
  return share({operation, dependenceOf(operation, {a, b, c}), {a, b, c}});
}

NodeId Graph::wholePower(NodeId base, int exponent) {
  if (exponent == 0) return constant(1);
  const NodeId root = wholePower(base, exponent / 2);
  const NodeId square = multiply(root, root);
  return exponent % 2 == 1 ? multiply(square, base) : square;
}

Dependence Graph::dependenceOf(Operation operation, const std::array<NodeId, 3>& operands) const {
  const auto of = [&](int k) {
    return operands[k] == noNode ? Dependence::None : nodes_[operands[k]].dependence;
  };
  const Dependence strongest = std::max({of(0), of(1), of(2)});
  const bool firstIsFree = of(0) == Dependence::None, secondIsFree = of(1) == Dependence::None;
  const bool keepsAffine = operation == Operation::Add ||
                           (operation == Operation::Multiply && (firstIsFree || secondIsFree)) ||
                           (operation == Operation::Divide && secondIsFree) ||
                           (operation == Operation::Select && firstIsFree);
  return keepsAffine || strongest == Dependence::None ? strongest : Dependence::Nonlinear;
}

}  // namespace TimeSchur::Expressions
