#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "expressions/TimeSchur_Operation.hpp"

namespace TimeSchur::Expressions {

/// A node's place in its Graph. Operands come before the nodes that use them.
using NodeId = int;
inline constexpr NodeId noNode = -1;

/// How a value depends on the variables; it may depend on time in any way.
enum class Dependence : std::uint8_t { None, Affine, Nonlinear };

struct Node {
  Operation operation = Operation::Constant;
  Dependence dependence = Dependence::None;
  std::array<NodeId, 3> operands{noNode, noNode, noNode};
  double number = 0;
};

/// The value of a node whose operands have the values a, b and c, rounded as on a tape.
double evaluate(Operation operation, double a, double b, double c);

/// Expressions in time and some variables. Equal subexpressions share a node, constants are
/// folded, and terms with a zero factor are dropped. Sums and products are never regrouped.
class Graph {
 public:
  /// Past two million nodes, and 200 more for each of the `variables`, adding one throws
  /// InvalidInput.
  explicit Graph(int variables = 0) : mostNodes_(2e6 + 200.0 * variables) {}
  double mostNodes() const { return mostNodes_; }

  NodeId constant(double value);
  NodeId time();
  NodeId variable(int index);
  /// The k-th measured input, a function of time alone.
  NodeId input(int k);

  NodeId add(NodeId a, NodeId b);
  NodeId subtract(NodeId a, NodeId b) { return add(a, negate(b)); }
  NodeId multiply(NodeId a, NodeId b);
  NodeId negate(NodeId a) { return multiply(constant(-1), a); }
  NodeId divide(NodeId a, NodeId b);
  NodeId power(NodeId base, NodeId exponent);
  NodeId select(NodeId condition, NodeId ifTrue, NodeId ifFalse);
  /// a - b floor(a / b)
  NodeId modulo(NodeId a, NodeId b);
  /// A comparison, or a function from Abs on, with the operands that Operation names.
  NodeId apply(Operation operation, NodeId a, NodeId b = noNode);

  /// The node `id` with other operands.
  NodeId withOperands(NodeId id, const std::array<NodeId, 3>& operands);

  int size() const { return static_cast<int>(nodes_.size()); }
  /// A copy, since adding nodes moves them.
  Node operator[](NodeId id) const { return nodes_[id]; }
  /// The value of a constant; nothing for any other node.
  std::optional<double> valueOf(NodeId id) const;
  bool isZero(NodeId id) const { return valueOf(id) == 0.0; }

 private:
  NodeId share(const Node& node);
  NodeId combine(Operation operation, NodeId a, NodeId b = noNode, NodeId c = noNode);
  NodeId wholePower(NodeId base, int exponent);
  Dependence dependenceOf(Operation operation, const std::array<NodeId, 3>& operands) const;

  using Key = std::tuple<std::array<NodeId, 3>, Operation, std::uint64_t>;
  struct Hash {
    std::size_t operator()(const Key& key) const;
  };

  double mostNodes_;
  std::vector<Node> nodes_;
  std::unordered_map<Key, NodeId, Hash> known_;
};

}  // namespace TimeSchur::Expressions
