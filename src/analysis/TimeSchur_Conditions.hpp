#pragma once

#include <vector>

#include "expressions/TimeSchur_Graph.hpp"

namespace TimeSchur::Driver {

/// Where expressions may jump, which no derivative of theirs shows.
struct Conditions {
  /// `results` are the slopes of the graph's first variables, and its others are parameters.
  Conditions(const Expressions::Graph& graph, const std::vector<Expressions::NodeId>& results);

  bool dependOnState = false;  ///< Apart from variables that only events change.
  std::vector<int> movers;     ///< The parameters that move a jump in time.
};

}  // namespace TimeSchur::Driver
