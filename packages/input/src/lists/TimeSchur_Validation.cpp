#include "lists/TimeSchur_Validation.hpp"

#include <algorithm>
#include <map>

#include "TimeSchur_InvalidInput.hpp"
#include "lists/TimeSchur_Entries.hpp"
#include "lists/TimeSchur_Rule.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using Teuchos::ParameterEntry;
using Teuchos::ParameterList;

/// Adds the path of every entry called `name` in or below `list`.
void collectHomes(const ParameterList& list, const std::string& name, const std::string& path,
                  std::vector<std::string>& homes) {
  if (const std::string* key = findKey(list, name)) homes.push_back(keyPath(path, *key));
  for (const auto& item : list) {
    const std::string& key = item.first;
    const ParameterEntry& entry = item.second;
    if (const auto* sublist = valueIf<ParameterList>(entry)) {
      collectHomes(*sublist, name, keyPath(path, key), homes);
    }
  }
}

Teuchos::any converted(const ParameterEntry& given, const ParameterEntry& valid,
                       const std::string& path) {
  if (const Rule* rule = Rule::of(valid)) return rule->convert(given, path);
  if (isForeign(valid)) return Teuchos::any(requireSublist(given, path));
  throw std::logic_error(path + " of the valid list was not defined by a ListBuilder");
}

/// `others` are the keys given beside `name`, none of which it can be meant for.
std::string unknownKey(const ParameterList& valid, const std::string& name,
                       const ParameterList& others, const std::string& path,
                       const ParameterList& root) {
  std::vector<std::string> keys, missing, homes;
  for (const auto& item : valid) {
    keys.push_back(item.first);
    if (findKey(others, item.first) == nullptr) missing.push_back(item.first);
  }
  collectHomes(root, name, "", homes);
  const std::optional<std::string> nearest = nearestName(name, missing);

  std::string message = "unknown key " + inQuotes(keyPath(path, trimmed(name)));
  if (!homes.empty()) message += "; it is valid as " + alternatives(homes);
  if (nearest) return message + "; did you mean " + inQuotes(*nearest) + "?";
  return homes.empty() ? message + "; give " + alternatives(keys) : message;
}

void collectUnknownKeys(const ParameterList& given, const ParameterList& valid,
                        const std::string& path, const ParameterList& root,
                        std::vector<std::string>& mistakes) {
  const ParameterList* pattern = patternOf(valid);
  for (const auto& item : given) {
    const std::string* key = pattern != nullptr ? &item.first : findKey(valid, item.first);
    if (key == nullptr) {
      mistakes.push_back(unknownKey(valid, item.first, given, path, root));
      continue;
    }
    const auto* own = valueIf<ParameterList>(item.second);
    const auto* known = pattern != nullptr ? pattern : valueIf<ParameterList>(valid.getEntry(*key));
    if (own != nullptr && known != nullptr && known->numParams() > 0)
      collectUnknownKeys(*own, *known, keyPath(path, *key), root, mistakes);
  }
}

void fill(ParameterList& result, const ParameterList& given, const ParameterList& valid,
          const std::string& path, const ParameterList& root) {
  if (const ParameterList* pattern = patternOf(valid)) {
    for (const auto& item : given) {
      const std::string key = newKey(result, item.first, path), where = keyPath(path, key);
      fill(result.sublist(key), requireSublist(item.second, where), *pattern, where, root);
    }
    return;
  }
  std::map<std::string, std::string> givenAs;
  for (const auto& item : given) {
    const std::string& key = validKey(valid, item.first, path, root);
    const auto [first, isNew] = givenAs.emplace(key, item.first);
    if (!isNew) {
      throw InvalidInput(keyPath(path, key) + ": duplicate key, given as " +
                         inQuotes(first->second) + " and as " + inQuotes(item.first) +
                         "; give it once");
    }
  }
  for (const auto& item : valid) {
    const std::string& key = item.first;
    const ParameterEntry& definition = item.second;
    const auto name = givenAs.find(key);
    const bool isGiven = name != givenAs.end();
    const ParameterEntry& entry = isGiven ? *given.getEntryPtr(name->second) : definition;
    const std::string where = keyPath(path, key);
    const auto* sublist = valueIf<ParameterList>(definition);
    if (sublist && !isBlank(definition)) {
      fill(result.sublist(key), isGiven ? requireSublist(entry, where) : ParameterList(), *sublist,
           where, root);
    } else {
      ParameterEntry value;
      value.setAnyValue(converted(entry, definition, where), !isGiven || entry.isDefault());
      result.setEntry(key, value);
    }
  }
}

}  // namespace

const std::string* findKey(const ParameterList& list, const std::string& name) {
  for (const auto& item : list) {
    if (item.first == name) return &item.first;
  }
  const std::string wanted = folded(name);
  for (const auto& item : list) {
    if (folded(item.first) == wanted) return &item.first;
  }
  return nullptr;
}

const std::string& validKey(const ParameterList& list, const std::string& name,
                            const std::string& path, const ParameterList& root) {
  if (const std::string* key = findKey(list, name)) return *key;
  throw InvalidInput(unknownKey(list, name, {}, path, root));
}

void requireKnownKeys(const ParameterList& list, const std::vector<std::string>& known,
                      const std::string& owner) {
  std::vector<std::string> mistakes;
  for (const auto& item : list) {
    if (std::find(known.begin(), known.end(), item.first) != known.end()) continue;
    mistakes.push_back(inQuotes(item.first) + " is not a key of " + owner + "; " +
                       suggestion(item.first, known));
  }
  refuseAll(mistakes);
}

void refuseAll(const std::vector<std::string>& mistakes) {
  constexpr std::size_t mostShown = 40;
  std::string lines;
  for (std::size_t k = 0; k < std::min(mistakes.size(), mostShown); ++k)
    lines += (k > 0 ? "\n" : "") + mistakes[k];
  if (mistakes.size() > mostShown)
    lines += "\nand " + std::to_string(mistakes.size() - mostShown) + " more";
  if (!lines.empty()) throw InvalidInput(lines);
}

ParameterList validated(const ParameterList& given, const ParameterList& valid) {
  std::vector<std::string> mistakes;
  collectUnknownKeys(given, valid, "", valid, mistakes);
  refuseAll(mistakes);
  ParameterList result(valid.name());
  fill(result, given, valid, "", valid);
  return result;
}

Teuchos::ParameterList takeValidated(Teuchos::ParameterList& from,
                                     const Teuchos::ParameterList& valid) {
  Teuchos::ParameterList taken;
  for (const auto& item : valid) {
    const std::string* key = findKey(from, item.first);
    if (key == nullptr) continue;
    taken.setEntry(item.first, from.getEntry(*key));
    from.remove(std::string(*key));
  }
  return validated(taken, valid);
}

}  // namespace TimeSchur::Details
