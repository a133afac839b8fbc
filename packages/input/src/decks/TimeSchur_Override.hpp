#pragma once

#include <Teuchos_ParameterList.hpp>
#include <string>

namespace TimeSchur::Details {

/// Applies "List/Sublist/Key=value" to `deck`, replacing or adding one entry. The value takes its
/// type from `valid`; in a foreign sublist, from the entry it replaces or else from its own look.
void applyOverride(Teuchos::ParameterList& deck, const std::string& assignment,
                   const Teuchos::ParameterList& valid);

}  // namespace TimeSchur::Details
