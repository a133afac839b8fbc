#include "lists/TimeSchur_Entries.hpp"
#include "lists/TimeSchur_Rule.hpp"
#include "lists/TimeSchur_Validation.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using Teuchos::ParameterEntry;
using Teuchos::ParameterList;

std::string cell(const std::string& text) {
  std::string result = " ";
  for (const char c : text) {
    if (c == '|' || c == '*') result += '\\';
    result += c == '\n' ? ' ' : c;
  }
  return result + " |";
}

std::string defaultOf(const ParameterEntry& entry) {
  const std::string text = itemsOf(entry) ? "" : textOf(entry);
  if (text.empty()) return "empty";
  return entry.isType<std::string>() ? '"' + text + '"' : text;
}

void describe(const ParameterList& list, const std::string& path, const std::string& help,
              std::string& page) {
  std::string rows, sections;
  for (const auto& item : list) {
    const std::string& key = item.first;
    const ParameterEntry& entry = item.second;
    if (entry.isList() && !isBlank(entry)) {
      describe(*valueIf<ParameterList>(entry), keyPath(path, key), entry.docString(), sections);
      continue;
    }
    const Rule* rule = Rule::of(entry);
    rows += '|' + cell(key) + cell(rule ? rule->expectation() : "a sublist, handed on as it is") +
            cell(defaultOf(entry)) + cell(entry.docString()) + '\n';
  }
  if (!path.empty() && patternOf(list) == nullptr) page += "## " + path + "\n\n";
  if (!help.empty()) page += help + "\n\n";
  if (!rows.empty()) {
    page += "| Key | Accepts | Default | Meaning |\n|---|---|---|---|\n" + rows + '\n';
  }
  page += sections;
}

}  // namespace

std::string parameterReference(const ParameterList& valid) {
  std::string page;
  describe(valid, "", "", page);
  if (!page.empty()) page.pop_back();
  return page;
}

}  // namespace TimeSchur::Details
