#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace TimeSchur::Details {

/// `text` without the white space, no-break spaces included, at its ends.
std::string_view trimmed(std::string_view text);

/// `text` trimmed, in lower case and with single spaces: the form in which names are compared.
std::string folded(std::string_view text);

/// The trimmed pieces between the separators, empty ones included.
std::vector<std::string_view> splitAt(std::string_view text, char separator);

/// `text` in double quotes for a message: on one line, and cut short if it is long.
std::string inQuotes(std::string_view text);

/// "a", "b" or "c"
std::string alternatives(const std::vector<std::string>& names);

/// "List/Key", or the key alone at the root.
std::string keyPath(const std::string& list, std::string_view key);

/// The candidate that `name` most likely misspells or abbreviates, if any is close.
std::optional<std::string> nearestName(std::string_view name,
                                       const std::vector<std::string>& candidates);

/// The end of a message about an unknown name: `did you mean "a"?` or `give "a", "b" or "c"`.
std::string suggestion(std::string_view name, const std::vector<std::string>& candidates);

}  // namespace TimeSchur::Details
