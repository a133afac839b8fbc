#include "expressions/TimeSchur_Tape.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>

namespace TimeSchur::Expressions {
namespace {

/// Chooses the instruction for a node. Its result and operands are still nodes, not registers.
/// An instruction rounds exactly as the nodes that it stands for.
class Selector {
 public:
  explicit Selector(const Graph& graph) : graph_(graph) {}

  NodeId computedAs(NodeId id) const {
    const bool isExpanded = id != noNode && graph_[id].operation == Operation::ExpandedPower;
    return isExpanded ? graph_[id].operands[2] : id;
  }

  Instruction instruction(NodeId id) const {
    const Node node = graph_[id];
    const auto [a, b, c] = node.operands;
    Instruction chosen = node.operation == Operation::Add ? sum(a, b)
                         : node.operation == Operation::Multiply
                             ? product(termOf(id))
                             : Instruction{node.operation, id, {a, b, c}, node.number};
    chosen.result = id;
    for (int& operand : chosen.operands) operand = computedAs(operand);
    return chosen;
  }

 private:
  /// (factor first) second, or without the second.
  struct Term {
    double factor = 1;
    NodeId first = noNode;
    NodeId second = noNode;

    int operations() const { return (factor != 1 ? 1 : 0) + (second != noNode ? 2 : 0); }
  };

  /// The node as a constant times another.
  Term scaled(NodeId id) const {
    const Node node = graph_[id];
    if (node.operation != Operation::Multiply || !graph_.valueOf(node.operands[0])) return {1, id};
    return {*graph_.valueOf(node.operands[0]), node.operands[1]};
  }

  Term termOf(NodeId id) const {
    const Term outer = scaled(computedAs(id));
    const Node inner = graph_[computedAs(outer.first)];
    const bool isSign = outer.factor == 1 || outer.factor == -1;
    if (!isSign || inner.operation != Operation::Multiply) return outer;
    NodeId a = inner.operands[0], b = inner.operands[1];
    if (scaled(a).factor == 1) std::swap(a, b);
    return {outer.factor * scaled(a).factor, scaled(a).first, b};
  }

  static Instruction product(const Term& term) {
    // Adding -0 changes nothing, not even the sign of a zero.
    const Operation operation = term.second == noNode ? Operation::Affine : Operation::Product;
    return {operation, 0, {term.first, term.second, noNode}, term.factor, -0.0};
  }

  Instruction sum(NodeId a, NodeId b) const {
    if (graph_.valueOf(a) || termOf(a).operations() < termOf(b).operations()) std::swap(a, b);
    const Term term = termOf(a);
    if (term.second != noNode) {
      return {Operation::AddProduct, 0, {term.first, term.second, b}, term.factor};
    }
    if (const auto offset = graph_.valueOf(b)) {
      return {Operation::Affine, 0, {term.first, noNode, noNode}, term.factor, *offset};
    }
    return {Operation::AddScaled, 0, {term.first, b, noNode}, term.factor};
  }

  const Graph& graph_;
};

constexpr NodeId forever = std::numeric_limits<NodeId>::max();

}  // namespace

Tape compile(const Graph& graph, const std::vector<NodeId>& results, int variables, int inputs) {
  const Selector selector(graph);
  std::vector<NodeId> lastUse(graph.size(), noNode);
  for (const NodeId result : results) lastUse[selector.computedAs(result)] = forever;
  for (NodeId id = graph.size() - 1; id >= 0; --id) {
    if (lastUse[id] == noNode) continue;
    const Instruction instruction = selector.instruction(id);
    for (const NodeId operand : instruction.operands) {
      if (operand != noNode && lastUse[operand] == noNode) lastUse[operand] = id;
    }
  }

  // Registers are reused as soon as they are free, which keeps them in the cache.
  Tape tape;
  tape.registers = tape.inputRegisters = 1 + variables + inputs;
  std::vector<int> registerOf(graph.size()), idle;
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (lastUse[id] == noNode) continue;
    Instruction instruction = selector.instruction(id);
    if (instruction.operation == Operation::Input) {
      registerOf[id] = static_cast<int>(instruction.number);
      continue;
    }
    if (instruction.operation == Operation::Measured) {
      const int k = static_cast<int>(instruction.number);
      if (k >= inputs) throw std::logic_error("A tape reads an input that has no register.");
      registerOf[id] = 1 + variables + k;
      tape.usedInputs.push_back(k);
      continue;
    }
    for (int& operand : instruction.operands) {
      if (operand != noNode && lastUse[operand] == id) {
        idle.push_back(registerOf[operand]);
        lastUse[operand] = noNode;
      }
      operand = operand == noNode ? 0 : registerOf[operand];
    }
    if (idle.empty()) idle.push_back(tape.registers++);
    instruction.result = registerOf[id] = idle.back();
    idle.pop_back();
    tape.instructions.push_back(instruction);
  }
  for (const NodeId result : results) {
    tape.outputs.push_back(registerOf[selector.computedAs(result)]);
  }
  std::sort(tape.usedInputs.begin(), tape.usedInputs.end());
  return tape;
}

}  // namespace TimeSchur::Expressions
