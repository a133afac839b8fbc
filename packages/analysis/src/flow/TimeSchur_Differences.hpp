#pragma once

#include <functional>
#include <vector>

namespace TimeSchur::Details {

/// The derivatives of a black box at `x`, by central differences. The size of x need not be the
/// scale of f, as in 1 + x near 0, so the move grows until round-off no longer shows. f may throw
/// InvalidInput away from x.
std::vector<double> slopesAt(double x, const std::function<std::vector<double>(double)>& f);

}  // namespace TimeSchur::Details
