#include "analysis/TimeSchur_Conditions.hpp"

#include <algorithm>

namespace TimeSchur::Driver {
namespace {

using Expressions::Graph;
using Expressions::Node;
using Expressions::NodeId;
using Expressions::Operation;

/// Whether the node is a min or a max, which is continuous.
bool choosesAnOperand(const Graph& graph, const Node& node) {
  if (node.operation != Operation::Select) return false;
  const auto compared = graph[node.operands[0]].operands;
  return std::minmax(compared[0], compared[1]) == std::minmax(node.operands[1], node.operands[2]);
}

/// `marked` and all that they are made of, without the conditions of min and max.
std::vector<bool> withOperands(const Graph& graph, std::vector<bool> marked) {
  for (NodeId id = graph.size() - 1; id >= 0; --id) {
    const Node node = graph[id];
    for (int k = choosesAnOperand(graph, node) ? 1 : 0; marked[id] && k < 3; ++k) {
      if (node.operands[k] != Expressions::noNode) marked[node.operands[k]] = true;
    }
  }
  return marked;
}

}  // namespace

Conditions::Conditions(const Graph& graph, const std::vector<NodeId>& results) {
  const auto states = static_cast<int>(results.size());
  std::vector<bool> used(graph.size()), ofState = used, ofTime = used, switches = used;
  for (const NodeId result : results) used[result] = true;
  used = withOperands(graph, used);
  for (NodeId id = 0; id < graph.size(); ++id) {
    const Node node = graph[id];
    const Operation operation = node.operation;
    const bool isInput = operation == Operation::Input;
    ofTime[id] = operation == Operation::Measured || (isInput && node.number == 0);
    ofState[id] = isInput && node.number >= 1 && node.number <= states &&
                  !graph.isZero(results[static_cast<int>(node.number) - 1]);
    for (const NodeId operand : node.operands) {
      if (operand == Expressions::noNode) continue;
      ofTime[id] = ofTime[id] || ofTime[operand];
      ofState[id] = ofState[id] || ofState[operand];
    }
    const bool jumps = used[id] && (operation == Operation::Less || operation == Operation::Floor ||
                                    operation == Operation::LessEqual);
    dependOnState |= jumps && ofState[id];
    switches[id] = jumps && ofTime[id] && !ofState[id];
  }
  switches = withOperands(graph, switches);
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (switches[id] && graph[id].operation == Operation::Input && graph[id].number > states)
      movers.push_back(static_cast<int>(graph[id].number) - 1 - states);
  }
}

}  // namespace TimeSchur::Driver
