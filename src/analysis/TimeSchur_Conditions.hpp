#pragma once

#include <vector>

#include "expressions/TimeSchur_Graph.hpp"

namespace TimeSchur::Driver {

/// Where expressions may jump, which no derivative of theirs shows.
struct Conditions {
  /// The graph's first `states` variables are the state, and the others are parameters.
  Conditions(const Expressions::Graph& graph, const std::vector<Expressions::NodeId>& results,
             int states);

  bool dependOnState = false;
  std::vector<int> movers;  ///< The parameters that move a jump in time.
};

}  // namespace TimeSchur::Driver
