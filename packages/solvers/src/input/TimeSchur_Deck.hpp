#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <string>

namespace TimeSchur {

/// Reads an XML or YAML ParameterList. Unlike Teuchos's readers it never misreads a number: text
/// with one meaning is accepted, and the rest is refused when read or when validated.
/// Collective over `comm`; rank 0 reads the file. Throws InvalidInput on every rank.
Teuchos::ParameterList readDeck(const std::string& path, const Teuchos::Comm<int>& comm);

namespace Details {

/// Applies "List/Sublist/Key=value" to `deck`, replacing or adding one entry.
void applyOverride(Teuchos::ParameterList& deck, const std::string& assignment,
                   const Teuchos::ParameterList& valid);

}  // namespace Details
}  // namespace TimeSchur
