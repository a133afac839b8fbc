#pragma once

#include <vector>

#include "expressions/TimeSchur_Graph.hpp"

namespace TimeSchur::Expressions {

/// Adds to `graph` the derivatives of `functions` by the variables 0 to variables - 1, and returns
/// them by rows. Where a function does not depend on a variable, the entry is the constant zero.
/// A choice has the derivative of the branch taken, whatever the other one holds.
std::vector<NodeId> jacobian(Graph& graph, const std::vector<NodeId>& functions, int variables);

}  // namespace TimeSchur::Expressions
