#pragma once

#include "problems/TimeSchur_Problem.hpp"

namespace TimeSchur::Driver {

/// Adds the keys that only typed-in equations use to a deck's "Problem" list.
void defineEquations(Details::ListBuilder problem);

/// The equations in a validated "Problem" list. Throws InvalidInput.
Problem readEquations(const ProblemSource& source);

}  // namespace TimeSchur::Driver
