#pragma once

#include <vector>

#include "expressions/TimeSchur_Graph.hpp"

namespace TimeSchur::Expressions {

struct Slope {
  int row;
  int column;
  NodeId node;
};

/// Adds to `graph` the derivatives of `functions` by the variables 0 to variables - 1, and returns
/// those that are not the constant zero. A choice has the derivative of the branch taken, whatever
/// the other one holds. Throws InvalidInput if they are too many.
std::vector<Slope> sparseJacobian(Graph& graph, const std::vector<NodeId>& functions,
                                  int variables);

/// All of them, by rows.
std::vector<NodeId> jacobian(Graph& graph, const std::vector<NodeId>& functions, int variables);

/// Their derivatives by time. That of input k < `inputs` is input `inputs` + k, and other inputs
/// count as constants.
std::vector<NodeId> rates(Graph& graph, const std::vector<NodeId>& functions, int inputs = 0);

}  // namespace TimeSchur::Expressions
