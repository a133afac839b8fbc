#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <cstddef>
#include <string>

namespace TimeSchur {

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

/// Reads an XML or YAML ParameterList. Unlike Teuchos's readers it never misreads a number: text
/// with one meaning is accepted, and the rest is refused when read or when validated.
///
/// The content tells the format. The encoding is UTF-8, UTF-16, UTF-32, the one that an XML
/// declaration names, or else Windows-1252 (Latin-1). XML values have their declared type, and an
/// int too large for one becomes a long long. Unquoted YAML values are true, false, a number, or
/// else text. A lone top YAML key is the root's name if it is ANONYMOUS or holds mostly sublists.
///
/// The list can go straight to a Solver, which validates it, once the sublists that only the driver
/// knows ("Problem" and "Output") are removed.
///
/// Collective over `comm`; rank 0 reads the file. Throws InvalidInput on every rank.
Teuchos::ParameterList readDeck(const std::string& path, const Teuchos::Comm<int>& comm);

namespace Details {

/// Applies "List/Sublist/Key=value" to `deck`, replacing or adding one entry. The value takes its
/// type from `valid`; in a foreign sublist, from the entry it replaces or else from its own look.
void applyOverride(Teuchos::ParameterList& deck, const std::string& assignment,
                   const Teuchos::ParameterList& valid);

}  // namespace Details
}  // namespace TimeSchur
