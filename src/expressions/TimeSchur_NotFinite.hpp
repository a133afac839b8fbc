#pragma once

#include <optional>
#include <string>
#include <vector>

#include "expressions/TimeSchur_Graph.hpp"

namespace TimeSchur::Expressions {

/// A node that is NaN or infinite though its operands are finite.
struct NotFinite {
  NodeId node = noNode;
  std::string text;  ///< Such as "sqrt of -0.0012" or "a division of 1 by 0".
};

/// Where the NaN or infinity that reaches `result` arises; nothing if `result` is finite.
/// `inputRegisters` are those of a tape: the time, the variables and the measured inputs.
std::optional<NotFinite> firstNotFinite(const Graph& graph, NodeId result,
                                        const double* inputRegisters, int variables);

/// The place of the first of `definitions`, in the order of parsing, that holds `node`.
std::optional<std::size_t> firstHolder(const Graph& graph, const std::vector<NodeId>& definitions,
                                       NodeId node);

}  // namespace TimeSchur::Expressions
