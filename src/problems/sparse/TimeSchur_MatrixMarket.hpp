#pragma once

#include "problems/TimeSchur_Problem.hpp"

namespace TimeSchur::Driver {

/// Defines the keys of "Problem" that only the type "Matrix Market" uses.
void defineMatrixMarket(Details::ListBuilder problem);

/// M u' + K u = B s(t) and y = C u from the files that the deck names. Collective; throws
/// InvalidInput.
Problem readMatrixMarket(const ProblemSource& source);

}  // namespace TimeSchur::Driver
