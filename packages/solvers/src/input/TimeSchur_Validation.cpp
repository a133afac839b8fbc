#include "input/TimeSchur_Validation.hpp"

#include <map>

#include "TimeSchur_InvalidInput.hpp"
#include "input/TimeSchur_Entries.hpp"
#include "input/TimeSchur_Rule.hpp"
#include "input/TimeSchur_Text.hpp"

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
  const std::string wanted = folded(name);
  const std::string* found = nullptr;
  for (const auto& item : list) {
    if (item.first == name) return &item.first;
    if (!found && folded(item.first) == wanted) found = &item.first;
  }
  return found;
}

const std::string& validKey(const ParameterList& list, const std::string& name,
                            const std::string& path, const ParameterList& root) {
  if (const std::string* key = findKey(list, name)) return *key;
  std::vector<std::string> keys, homes;
  for (const auto& item : list) keys.push_back(item.first);
  collectHomes(root, name, "", homes);

  std::string message = "unknown key " + inQuotes(keyPath(path, trimmed(name)));
  if (!homes.empty()) message += "; it is valid as " + alternatives(homes);
  if (homes.empty() || nearestName(name, keys)) message += "; " + suggestion(name, keys);
  throw InvalidInput(message);
}

ParameterList validated(const ParameterList& given, const ParameterList& valid) {
  ParameterList result(valid.name());
  fill(result, given, valid, "", valid);
  return result;
}

}  // namespace TimeSchur::Details
