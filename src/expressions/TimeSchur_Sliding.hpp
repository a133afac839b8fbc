#pragma once

#include <vector>

#include "expressions/TimeSchur_Modes.hpp"

namespace TimeSchur::Expressions {

struct Margin {
  NodeId value;
  NodeId size;
};

/// Those of one surface.
using Margins = std::vector<Margin>;

/// Lets the state slide along a surface at which both sides push it back, by Filippov's
///   f = f+ + b (f- - f+),   b = g'+ / (g'+ - g'-),
/// where g'+ and g'- are dg/dt along the slopes above and below. That keeps g at zero until one of
/// them changes its sign. The state slides along no two surfaces of which one changes the other's
/// g'.
///
/// Changes the slopes, the modes and the `margins` of the surfaces at which that can happen.
void followSliding(Graph& graph, const SystemNodes& system, TermSizes& sizes, Modes& modes,
                   std::vector<Margins>& margins);

}  // namespace TimeSchur::Expressions
