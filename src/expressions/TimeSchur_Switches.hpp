#pragma once

#include <vector>

#include "TimeSchur_Index.hpp"
#include "expressions/TimeSchur_Graph.hpp"
#include "expressions/TimeSchur_InputShape.hpp"

namespace TimeSchur::Expressions {

/// The times in [from, to], sorted and unique, at which a part of `results` that depends on time
/// alone jumps or kinks. Each is one of the two neighbouring doubles between which a tape's value
/// flips: a constant of the graph or a short decimal, if either is. Needs finite from <= to.
///
/// - The rows of the inputs in use are all returned, and do not count towards `most`.
/// - More than `most` jumps throw InvalidInput. An abs, min or max whose kinks would take the count
///   past `most` is left out.
/// - Where a condition is round-off noise or flips without end, only some flips are returned.
std::vector<double> switchTimes(const Graph& graph, const std::vector<NodeId>& results,
                                const std::vector<InputShape>& inputs, double from, double to,
                                Index most);

}  // namespace TimeSchur::Expressions
