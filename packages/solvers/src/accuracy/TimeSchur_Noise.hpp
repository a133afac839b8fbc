#pragma once

#include <functional>
#include <vector>

#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// The round-off that shows in each of the `size` values of a function of time, just after `t`.
/// `evaluate` returns false if it fails, on all ranks in space. Collective in space.
///
/// High differences of closely spaced values hold only noise, and all orders agree on its size
/// (More and Wild, Estimating computational noise, 2011). The spacing grows from the round-off of t
/// to 1e-7 of the `span`, which no solve resolves for long, but only until the differences fall
/// with their order and so show the function itself.
std::vector<double> noiseInTime(const std::function<bool(double t, double* values)>& evaluate,
                                int size, double t, double span, const Communicator& comm);

}  // namespace TimeSchur::Details
