#include "settings/TimeSchur_TempusKeys.hpp"

#include <algorithm>

#include "TimeSchur_InvalidInput.hpp"
#include "lists/TimeSchur_Entries.hpp"
#include "lists/TimeSchur_Rule.hpp"
#include "lists/TimeSchur_Validation.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {

std::string TempusKeys::pathOf(const std::string& key) const { return keyPath(path_, key); }

const Teuchos::ParameterEntry* TempusKeys::peek(const std::string& key) const {
  const std::string* spelt = findKey(list_, key);
  return spelt != nullptr ? list_.getEntryPtr(*spelt) : nullptr;
}

const Teuchos::ParameterEntry* TempusKeys::entry(const std::string& key) {
  asked_.insert(key);
  return peek(key);
}

std::optional<std::string> TempusKeys::text(const std::string& key) {
  const Teuchos::ParameterEntry* found = entry(key);
  if (found == nullptr || isBlank(*found)) return std::nullopt;
  return locatedAt(pathOf(key), [&] { return std::string(trimmed(textOf(*found))); });
}

std::optional<double> TempusKeys::real(const std::string& key) {
  const std::optional<std::string> written = text(key);
  if (!written) return std::nullopt;
  return locatedAt(pathOf(key), [&] { return parseReal(*written); });
}

std::optional<long long> TempusKeys::integer(const std::string& key) {
  const std::optional<std::string> written = text(key);
  if (!written) return std::nullopt;
  return locatedAt(pathOf(key), [&] { return parseInteger(*written); });
}

bool TempusKeys::isTrue(const std::string& key) const {
  const Teuchos::ParameterEntry* found = peek(key);
  return found != nullptr && locatedAt(pathOf(key), [&] { return parseBool(textOf(*found)); });
}

TempusKeys TempusKeys::sublist(const std::string& key) {
  const Teuchos::ParameterEntry* found = entry(key);
  return {found != nullptr ? requireSublist(*found, pathOf(key)) : Teuchos::ParameterList(),
          pathOf(key)};
}

std::optional<TempusKeys> TempusKeys::named(const std::string& key, TempusKeys& home) {
  const std::optional<std::string> name = text(key);
  if (!name) return std::nullopt;
  if (home.peek(*name) != nullptr) return home.sublist(*name);
  std::vector<std::string> sublists;
  for (const auto& item : home.list_) {
    if (item.second.isList()) sublists.push_back(item.first);
  }
  throw InvalidInput(pathOf(key) + ": " + inQuotes(home.path_) + " has no sublist " +
                     inQuotes(*name) +
                     (sublists.empty() ? "" : "; " + suggestion(*name, sublists)));
}

void TempusKeys::close(const std::vector<std::string>& known, std::vector<std::string>& unused,
                       std::vector<std::string>& mistakes) const {
  std::vector<std::string> missing;
  std::copy_if(asked_.begin(), asked_.end(), std::back_inserter(missing),
               [&](const std::string& key) { return peek(key) == nullptr; });
  for (const auto& item : list_) {
    const auto isThis = [&](const std::string& key) { return folded(key) == folded(item.first); };
    if (std::any_of(asked_.begin(), asked_.end(), isThis)) continue;
    const auto nearest = nearestName(item.first, missing);
    if (nearest && std::none_of(known.begin(), known.end(), isThis)) {
      mistakes.push_back("unknown key " + inQuotes(item.first) + " in " + inQuotes(path_) +
                         "; did you mean " + inQuotes(*nearest) + "?");
    } else if (std::find(unused.begin(), unused.end(), item.first) == unused.end()) {
      unused.push_back(item.first);
    }
  }
}

}  // namespace TimeSchur::Details
