#pragma once

#include "fit/TimeSchur_LeastSquares.hpp"
#include "request/TimeSchur_Input.hpp"

namespace TimeSchur::Driver {

/// The columns that a deck's "Fit" observes, with their weights, at the times that have any. They
/// have no model yet. Adds the warnings about their file to `input`. Collective; throws
/// InvalidInput.
Details::Measurements readMeasurements(Input& input, const Solver& solver);

}  // namespace TimeSchur::Driver
