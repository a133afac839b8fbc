#pragma once

#include <vector>

#include "expressions/TimeSchur_Graph.hpp"
#include "steppers/TimeSchur_ConditionCounts.hpp"

namespace TimeSchur::Expressions {

/// M u' = f(t, u, p) in a graph, whose variables are u and then p.
struct SystemNodes {
  std::vector<NodeId> slopes;  ///< f
  std::vector<NodeId> mass;    ///< By rows; empty for the identity.
  int variables;
  int inputs;  ///< As rates() takes them.
};

/// The zeros of a function g, or for a floor its whole values, at which f jumps or kinks.
///
/// Its mode is the sign of g, or the floor. A state that slides along it has the mode of the side
/// above, less 1/2.
struct Surface {
  enum class Kind { Kink, Jump, Floor };

  Kind kind;
  bool movesWithState;  ///< Or else it is a switch in time that moves with p.
  NodeId live;          ///< g as it was written
  NodeId mode;          ///< A variable.
  NodeId g = noNode;    ///< In the modes of the surfaces before it.
  // Of a jump, as in Conditions::Switching.
  NodeId inside = noNode;
  NodeId size = noNode;
  NodeId beyond = noNode;
};

/// A system with each condition on its state frozen. The modes are more variables, after its own.
struct Modes {
  std::vector<Surface> surfaces;  ///< None comes before one that its g depends on.
  std::vector<NodeId> modes;      ///< Those of a point, which depend on no mode.
  std::vector<NodeId> slopes;
  std::vector<NodeId> values;  ///< As ConditionCounts lists them.
  Details::ConditionCounts counts;
};

/// Adds its nodes to `graph`. Conditions on the time alone, or on variables that only events
/// change, stay as they are.
Modes freezeConditions(Graph& graph, const SystemNodes& system);

/// Gives nodes of the size of the terms of others, and so of their round-off.
class TermSizes {
 public:
  explicit TermSizes(Graph& graph) : graph_(graph) {}
  NodeId of(NodeId id);

 private:
  Graph& graph_;
  std::unordered_map<NodeId, NodeId> known_;
};

}  // namespace TimeSchur::Expressions
