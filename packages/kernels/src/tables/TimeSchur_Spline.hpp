#pragma once

#include "grid/TimeSchur_Samples.hpp"

namespace TimeSchur::Details {

/// Fits the not-a-knot cubic spline s. Sets each interval's coefficient to s''' / 6, and returns
/// s' and s'' / 2 for one row after the other.
Array fitSpline(Samples& samples);

}  // namespace TimeSchur::Details
