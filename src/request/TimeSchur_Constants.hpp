#pragma once

#include <Teuchos_ParameterList.hpp>

#include "expressions/TimeSchur_ConstantValue.hpp"

namespace TimeSchur::Driver {

/// Replaces the constant expressions of a deck that is not yet validated by their values, at the
/// keys of Details::expressionsAt. A parameter may use those above it, any other key all of them.
/// Throws InvalidInput that starts with the key.
void evaluateConstants(Teuchos::ParameterList& deck);

/// The texts of the items of such a list, as it was written.
std::vector<std::string> constantItemsOf(const Teuchos::ParameterEntry& entry,
                                         const Expressions::Parameters& parameters);

/// Puts the texts of the list `written` back into `list`, the same one evaluated and validated, so
/// that they follow their parameters again. `path` leads to both.
void restoreExpressions(const Teuchos::ParameterList& written, Teuchos::ParameterList& list,
                        const std::string& path);

}  // namespace TimeSchur::Driver
