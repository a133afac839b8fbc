#pragma once

#include <Teuchos_ParameterList.hpp>
#include <string>

// The readers behind readDeck. They take UTF-8 with "\n" line ends, and throw InvalidInput.

namespace TimeSchur::Details {

Teuchos::ParameterList parseXmlDeck(const std::string& text);
Teuchos::ParameterList parseYamlDeck(const std::string& text);

}  // namespace TimeSchur::Details
