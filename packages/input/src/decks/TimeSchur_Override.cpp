#include <algorithm>

#include "TimeSchur_InvalidInput.hpp"
#include "decks/TimeSchur_DeckFormats.hpp"
#include "decks/TimeSchur_Override.hpp"
#include "lists/TimeSchur_Entries.hpp"
#include "lists/TimeSchur_ExpressionKeys.hpp"
#include "lists/TimeSchur_Rule.hpp"
#include "lists/TimeSchur_Validation.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using Teuchos::ParameterEntry;
using Teuchos::ParameterList;

/// `name` as `list` spells it, if it has it.
std::string spellingIn(const ParameterList& list, const std::string& name) {
  const std::string* key = findKey(list, name);
  return key ? *key : name;
}

ParameterEntry replacing(const ParameterEntry* old, const std::string& text) {
  if (!old || isBlank(*old)) return foreignEntry(text);
  if (old->isList()) throw InvalidInput("is a sublist; name one of its keys");
  const auto type = typeNameOf(*old);
  return type ? typedEntry(*type, text) : foreignEntry(text);
}

ParameterEntry entryOf(const Teuchos::any& value) {
  ParameterEntry entry;
  entry.setAnyValue(value);
  return entry;
}

/// The entry of the valid list that governs a key: the key's own, or that of the foreign or
/// user-named sublist in which it lies.
struct Definition {
  const ParameterEntry* entry = nullptr;
  bool isOwn = true;
};

/// Finds the definition of the key at `names`, and respells the names that `valid` knows.
Definition resolve(std::vector<std::string>& names, const ParameterList& valid) {
  const ParameterList* list = &valid;
  std::string path;
  for (std::size_t i = 0;; ++i) {
    const bool isUsersName = patternOf(*list) != nullptr;
    if (!isUsersName) names[i] = validKey(*list, names[i], path, valid);
    path = keyPath(path, names[i]);
    const ParameterEntry& entry =
        isUsersName ? list->begin()->second : *list->getEntryPtr(names[i]);
    const std::size_t below = names.size() - 1 - i;
    if (!entry.isList()) {
      if (below > 0) throw InvalidInput(path + ": is a value, so it has no keys");
      return {&entry, true};
    }
    if (below == 0) {
      throw InvalidInput(
          std::string(path).append(": is a sublist; give \"").append(path).append("/Key=value\""));
    }
    if (Rule::of(entry) && below > 1) throw InvalidInput(path + ": holds values, not sublists");
    if (isBlank(entry)) return {&entry, false};
    list = valueIf<ParameterList>(entry);
  }
}

}  // namespace

void applyOverride(ParameterList& deck, const std::string& assignment, const ParameterList& valid) {
  const std::size_t equals = assignment.find('=');
  const auto pieces = splitAt(std::string_view(assignment).substr(0, equals), '/');
  if (equals == assignment.npos || std::count(pieces.begin(), pieces.end(), "") > 0) {
    throw InvalidInput(inQuotes(assignment) + " is not an assignment; give \"List/Key=value\"");
  }
  if (pieces.size() > DeckLimits::depth) {
    throw InvalidInput(inQuotes(assignment) + " nests lists more than " +
                       std::to_string(DeckLimits::depth) + " deep");
  }
  const std::string text(trimmed(std::string_view(assignment).substr(equals + 1)));
  std::vector<std::string> names(pieces.begin(), pieces.end());
  const Definition definition = resolve(names, valid);

  ParameterList* list = &deck;
  std::string path;
  for (std::size_t i = 0; i + 1 < names.size(); ++i) {
    const std::string key = spellingIn(*list, names[i]);
    path = keyPath(path, names[i]);
    if (const ParameterEntry* entry = list->getEntryPtr(key)) requireSublist(*entry, path);
    list = &list->sublist(key);
  }
  path = keyPath(path, names.back());

  const Rule* rule = Rule::of(*definition.entry);
  const std::string key = spellingIn(*list, names.back());
  if (!rule) {
    list->setEntry(key, locatedAt(path, [&] { return replacing(list->getEntryPtr(key), text); }));
    return;
  }
  ParameterEntry entry(text);
  try {
    entry =
        entryOf(definition.isOwn ? rule->convert(entry, path) : rule->convertSingle(entry, path));
  } catch (const InvalidInput&) {
    // An expression stays text until all parameters are known.
    if (expressionsAt(path) == Takes::Nothing) throw;
  }
  list->setEntry(definition.isOwn ? key : names.back(), entry);
}

}  // namespace TimeSchur::Details
