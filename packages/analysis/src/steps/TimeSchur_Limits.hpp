#pragma once

#include <functional>
#include <vector>

namespace TimeSchur::Details {

/// Replaces the entries of `slopes` that are not finite at `u` by their limits from beside it, as
/// slopesAt() gives them there.
///
/// A power below one has an infinite slope at zero, which meets a tangent of zero for as long as
/// the state stays there. So an entry that grows without bound becomes 0. One that is infinite
/// beside `u` too stays so.
void takeLimits(const std::vector<double>& u, std::vector<double>& slopes,
                const std::function<std::vector<double>(const double* u)>& slopesAt);

}  // namespace TimeSchur::Details
