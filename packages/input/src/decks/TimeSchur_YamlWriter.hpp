#pragma once

#include <Teuchos_ParameterList.hpp>
#include <string>

namespace TimeSchur::Details {

/// `deck` as YAML from which readDeck gives back the same keys, in order, and the same values.
std::string yamlText(const Teuchos::ParameterList& deck);

}  // namespace TimeSchur::Details
