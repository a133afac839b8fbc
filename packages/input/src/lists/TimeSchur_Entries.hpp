#pragma once

#include <Teuchos_ParameterList.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Between text and the typed entries of a ParameterList. Failures throw InvalidInput with no place.
//
// A number or bool made from text remembers its spelling in its doc string, since only the valid
// list knows whether 1.10 is a file name, or 10.000 a doubtful integer.

namespace TimeSchur::Details {

/// `text` as the type that Teuchos's XML format calls `type`: "int", "Array(double)" and so on.
Teuchos::ParameterEntry typedEntry(std::string_view type, std::string_view text);

/// `text` as a bool, int, long long or double if it plainly is one, and otherwise as it stands.
Teuchos::ParameterEntry naturalEntry(std::string_view text);

/// "true", "yes", "on" or "1", or their opposites, in any letter case.
bool parseBool(std::string_view text);

/// naturalEntry() for a list that another package reads, where "yes" and "no" are bools too.
Teuchos::ParameterEntry foreignEntry(std::string_view text);

/// A Teuchos::TwoDArray from `items`, an array that holds its `rows` one after the other.
Teuchos::ParameterEntry tableEntry(const Teuchos::ParameterEntry& items, int rows);

/// The rows of a Teuchos::TwoDArray, each as an array; otherwise nothing.
std::optional<std::vector<Teuchos::ParameterEntry>> tableRows(const Teuchos::ParameterEntry& entry);

/// An array of int if all values fit, and otherwise of long long.
Teuchos::ParameterEntry integersEntry(const std::vector<long long>& values);

/// The name under which typedEntry makes an entry of this type; nothing if it makes none.
std::optional<std::string> typeNameOf(const Teuchos::ParameterEntry& entry);

/// The text of a single value, spelt as the user did; of a TwoDArray, "1 0; 0 1". Throws for
/// another array or a sublist.
std::string textOf(const Teuchos::ParameterEntry& entry);

/// The texts of an array's items, none for an empty sublist ("{}" in YAML); otherwise nothing.
std::optional<std::vector<std::string>> itemsOf(const Teuchos::ParameterEntry& entry);

/// The value if it has type T, or null. The entry is not marked as used.
template <class T>
const T* valueIf(const Teuchos::ParameterEntry& entry) {
  return entry.isType<T>() ? &Teuchos::any_cast<T>(entry.getAny(false)) : nullptr;
}

/// Whether the entry is a sublist with nothing in it, which is how YAML's "Key:" reads.
bool isBlank(const Teuchos::ParameterEntry& entry);

/// `name` trimmed, for a new entry of `list`, the sublist at `path`. Refuses a blank or used name.
std::string newKey(const Teuchos::ParameterList& list, std::string_view name,
                   const std::string& path);

}  // namespace TimeSchur::Details
