#include "expressions/TimeSchur_Uses.hpp"

#include <algorithm>

namespace TimeSchur::Expressions {
namespace {

/// Whether a choice takes one of the two values that it compares, which makes it continuous.
bool isMinMax(const Graph& graph, const Node& choice) {
  const auto [condition, b, c] = choice.operands;
  const Node test = graph[condition];
  return isOrdering(test) && std::minmax(b, c) == std::minmax(test.operands[0], test.operands[1]);
}

}  // namespace

std::vector<Use> usesOf(const Graph& graph, const std::vector<NodeId>& results) {
  std::vector<Use> uses(graph.size());
  for (const NodeId result : results) uses[result] = {true, false, true};
  for (NodeId id = graph.size() - 1; id >= 0; --id) {
    const Node node = graph[id];
    for (int k = 0; k < 3 && uses[id].isUsed && node.operands[k] != noNode; ++k) {
      Use& use = uses[node.operands[k]];
      const bool isCondition = k == 0 && node.operation == Operation::Select;
      use.isUsed = true;
      use.isCondition |= isCondition;
      use.isBeyondMinMax |= !(isCondition && isMinMax(graph, node));
    }
  }
  return uses;
}

}  // namespace TimeSchur::Expressions
