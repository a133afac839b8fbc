#pragma once

#include <Teuchos_ParameterList.hpp>

namespace TimeSchur::Driver {

/// Replaces the constant expressions of a deck that is not yet validated by their values, at the
/// keys of Details::expressionsAt. A parameter may use those above it, any other key all of them.
/// Throws InvalidInput that starts with the key.
void evaluateConstants(Teuchos::ParameterList& deck);

}  // namespace TimeSchur::Driver
