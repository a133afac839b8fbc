#pragma once

#include "marching/TimeSchur_Progress.hpp"

namespace TimeSchur::Details {

/// Takes `steps` steps one after the other. Every rank takes them all and keeps a share of the
/// points, which is no slower than waiting for one rank. Collective.
Progress stepSequentially(const Context& context, const Front& front, Index steps);

}  // namespace TimeSchur::Details
