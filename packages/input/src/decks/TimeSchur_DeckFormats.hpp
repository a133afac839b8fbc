#pragma once

#include <Teuchos_ParameterList.hpp>
#include <cstddef>
#include <string>

// The readers behind readDeck. They take UTF-8 with "\n" line ends, and throw InvalidInput.

namespace TimeSchur::Details {

/// What readDeck refuses to go beyond.
struct DeckLimits {
  static constexpr std::size_t fileBytes = std::size_t{64} << 20;
  /// Lists within lists, the root included.
  static constexpr int depth = 32;
  /// Keys and values in a YAML deck.
  static constexpr std::size_t yamlNodes = 5'000'000;
  /// Text repeated by YAML aliases, in all; each key and value counts as 16 bytes more.
  static constexpr std::size_t yamlAliasBytes = std::size_t{1} << 20;
};

Teuchos::ParameterList parseXmlDeck(const std::string& text);
Teuchos::ParameterList parseYamlDeck(const std::string& text);

}  // namespace TimeSchur::Details
