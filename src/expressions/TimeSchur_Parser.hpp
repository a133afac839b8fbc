#pragma once

#include <string_view>

#include "expressions/TimeSchur_Graph.hpp"
#include "expressions/TimeSchur_Scope.hpp"

namespace TimeSchur::Expressions {

/// How deep parentheses, calls, signs, exponents and choices may nest.
inline constexpr int maxDepth = 200;

/// Adds `expression`, in the language of docs/equations.md, to the graph that `scope` was made for.
/// Throws InvalidInput with the expression, the position and the cause.
NodeId parse(std::string_view expression, const Scope& scope, Graph& graph);

}  // namespace TimeSchur::Expressions
