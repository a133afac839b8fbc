#pragma once

#include <vector>

#include "expressions/TimeSchur_Graph.hpp"

namespace TimeSchur::Expressions {

/// How some results use a node.
struct Use {
  bool isUsed = false;
  bool isCondition = false;
  bool isBeyondMinMax = false;  ///< Used other than as the condition of a min or max.
};

inline bool isOrdering(const Node& node) {
  return node.operation == Operation::Less || node.operation == Operation::LessEqual;
}

/// For each node of the graph.
std::vector<Use> usesOf(const Graph& graph, const std::vector<NodeId>& results);

}  // namespace TimeSchur::Expressions
