#pragma once

#include "problems/TimeSchur_Formulas.hpp"

namespace TimeSchur::Driver {

/// Defines "Events" and "Outputs" among the keys of "Problem".
void defineEventsAndOutputs(Details::ListBuilder problem);

/// Whether the validated list "Problem" has any of them.
bool hasEventsOrOutputs(const Teuchos::ParameterList& list);

/// Adds those of `list` to `problem`, whose variables `formulas` knows. Throws InvalidInput.
void readEventsAndOutputs(const Teuchos::ParameterList& list, Formulas& formulas, Problem& problem);

}  // namespace TimeSchur::Driver
