#pragma once

#include <optional>

#include "TimeSchur_Index.hpp"
#include "expressions/TimeSchur_CrossingFunction.hpp"

namespace TimeSchur::Expressions {

/// The discrete state that a value g has.
enum class Test { Positive, NotNegative, Floor, Zero, NotZero };

struct SearchLimits {
  Index mostFlips = 0;
  /// Whether to give up as soon as the rate of the flips so far would far exceed mostFlips.
  bool extrapolates = false;
  /// The operations left for bisection that finds nothing. A search uses up to half of them.
  double spareWork = 0;
};

/// The flips of test(g) in `span`, each at the first double with the new state; nothing if there
/// are too many. A flip that only round-off makes, as at a tangency, is left out. Zero and NotZero
/// flip only between pieces, since a single point switches nothing.
std::optional<Flips> findFlips(CrossingFunction& g, Test test, Interval span, SearchLimits& limits);

}  // namespace TimeSchur::Expressions
