#pragma once

#include <map>

#include "expressions/TimeSchur_Graph.hpp"

// The arithmetic of the parser: that of Graph, but with forms that cancel rewritten.

namespace TimeSchur::Expressions {

/// The coefficient of each node in a sum. That of noNode is the constant term.
using Terms = std::map<NodeId, double>;
Terms termsOf(const Graph& graph, NodeId sum);

/// a + b, where c exp(x) - c becomes c expm1(x).
NodeId stableSum(Graph& graph, NodeId a, NodeId b);

/// a b and a / b. A factor c z over a factor expm1(z) becomes c B(z), with B(z) = z / expm1(z) and
/// B(0) = 1. The two z need only agree to round-off, as 0.1 - 0.01 V and 1 - 0.1 V do.
NodeId stableProduct(Graph& graph, NodeId a, NodeId b);
NodeId stableQuotient(Graph& graph, NodeId a, NodeId b);

/// log(a), where log(1 + x) becomes log1p(x).
NodeId stableLog(Graph& graph, NodeId a);

}  // namespace TimeSchur::Expressions
