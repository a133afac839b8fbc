#pragma once

#include <vector>

#include "TimeSchur_Index.hpp"
#include "expressions/TimeSchur_Graph.hpp"
#include "expressions/TimeSchur_InputShape.hpp"

namespace TimeSchur::Expressions {

/// A function of time that may be a narrow pulse, and one that changes its sign at each peak.
struct Pulse {
  NodeId value;
  NodeId slope;
};

/// Smooth pulses and edges can be as short as a switch. This adds to `results` a kink at each edge
/// in them, and returns what may be their pulses.
std::vector<Pulse> markSmoothChanges(Graph& graph, std::vector<NodeId>& results);

/// Functions that change their sign wherever `result` has a kink or a jump that depends on the
/// variables; and `result` itself, if there are any.
std::vector<NodeId> switchingFunctions(Graph& graph, NodeId result);

/// The times in [from, to], sorted and unique, at which a part of `results` that depends on time
/// alone jumps or kinks. Each is one of the two neighbouring doubles between which a tape's value
/// flips: a constant of the graph or a short decimal, if either is. Needs finite from <= to.
///
/// - The tops of those `pulses` that are narrow, and a few times on their flanks, count as kinks.
/// - The rows of the inputs in use are all returned, and do not count towards `most`.
/// - More than `most` jumps throw InvalidInput. An abs, min or max whose kinks would take the count
///   past `most` is left out.
/// - Where a condition is round-off noise or flips without end, only some flips are returned.
std::vector<double> switchTimes(const Graph& graph, const std::vector<NodeId>& results,
                                const std::vector<InputShape>& inputs, double from, double to,
                                Index most, const std::vector<Pulse>& pulses = {});

}  // namespace TimeSchur::Expressions
