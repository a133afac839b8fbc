#pragma once

#include <functional>
#include <vector>

namespace TimeSchur::Expressions {

/// Bounds on a measured input and on its derivative.
struct Bounds {
  double least = 0;
  double most = 0;
  double leastSlope = 0;
  double mostSlope = 0;
};

/// What the search for switches needs of a measured input. It asks only for times in the span.
struct InputShape {
  /// The times in the span at which it jumps or kinks, increasing.
  std::vector<double> rows;
  std::function<double(double)> value;
  /// Asked only within one interval [row, next row), possibly with from = to.
  std::function<Bounds(double from, double to)> bounds;
};

}  // namespace TimeSchur::Expressions
