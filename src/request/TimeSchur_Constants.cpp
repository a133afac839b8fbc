#include "request/TimeSchur_Constants.hpp"

#include <algorithm>

#include "TimeSchur_InvalidInput.hpp"
#include "expressions/TimeSchur_ConstantValue.hpp"
#include "lists/TimeSchur_Entries.hpp"
#include "lists/TimeSchur_ExpressionKeys.hpp"
#include "lists/TimeSchur_Validation.hpp"

namespace TimeSchur::Driver {
namespace {

using Details::Takes;
using Details::valueIf;
using Expressions::Parameters;
using Teuchos::Array;
using Teuchos::ParameterEntry;
using Teuchos::ParameterList;

ParameterList* sublistNamed(ParameterList& list, const std::string& name) {
  const std::string* key = Details::findKey(list, name);
  return key != nullptr && list.isSublist(*key) ? &list.sublist(*key) : nullptr;
}

Parameters evaluateParameters(ParameterList& deck) {
  Parameters parameters;
  ParameterList* problem = sublistNamed(deck, "Problem");
  ParameterList* list = problem != nullptr ? sublistNamed(*problem, "Parameters") : nullptr;
  if (list == nullptr) return parameters;
  for (const auto& item : *list) {
    ParameterEntry& entry = list->getEntry(item.first);
    const double value = Details::locatedAt("Problem/Parameters/" + item.first, [&] {
      return Expressions::constantValue(Details::textOf(entry), parameters);
    });
    entry = ParameterEntry(value);
    parameters[item.first] = value;
  }
  return parameters;
}

/// YAML splits [max(a, b), c] at every comma, so this joins the items that a parenthesis spans.
std::vector<std::string> rejoined(const Array<std::string>& pieces) {
  std::vector<std::string> items;
  std::ptrdiff_t depth = 0;
  for (const std::string& piece : pieces) {
    if (depth > 0) {
      items.back().append(", ").append(piece);
    } else {
      items.push_back(piece);
    }
    depth += std::count(piece.begin(), piece.end(), '(');
    depth -= std::count(piece.begin(), piece.end(), ')');
  }
  return items;
}

void evaluateEntry(ParameterEntry& entry, Takes takes, const Parameters& parameters) {
  const auto* text = valueIf<std::string>(entry);
  const auto* pieces = valueIf<Array<std::string>>(entry);
  if (takes == Takes::Number && text != nullptr) {
    const std::string word = Details::folded(*text);
    if (word == "unset" || word == "automatic") return;
    entry = ParameterEntry(Expressions::constantValue(*text, parameters));
  } else if (takes == Takes::List && text != nullptr) {
    entry = ParameterEntry(Array<double>(Expressions::constantList(*text, parameters)));
  } else if (takes == Takes::List && pieces != nullptr) {
    entry =
        ParameterEntry(Array<double>(Expressions::constantItems(rejoined(*pieces), parameters)));
  }
}

void evaluateList(ParameterList& list, const std::string& path, const Parameters& parameters) {
  for (const auto& item : list) {
    const std::string where = Details::keyPath(path, item.first);
    if (item.second.isList()) {
      evaluateList(list.sublist(item.first), where, parameters);
    } else if (const Takes takes = Details::expressionsAt(where); takes != Takes::Nothing) {
      Details::locatedAt(where,
                         [&] { evaluateEntry(list.getEntry(item.first), takes, parameters); });
    }
  }
}

}  // namespace

std::vector<std::string> constantItemsOf(const ParameterEntry& entry,
                                         const Parameters& parameters) {
  const auto* pieces = valueIf<Array<std::string>>(entry);
  return pieces != nullptr ? rejoined(*pieces)
                           : Expressions::listItems(Details::textOf(entry), parameters);
}

void evaluateConstants(ParameterList& deck) { evaluateList(deck, "", evaluateParameters(deck)); }

void restoreExpressions(const ParameterList& written, ParameterList& list,
                        const std::string& path) {
  for (const auto& item : written) {
    const std::string& name = item.first;
    const ParameterEntry& entry = item.second;
    const std::string* key = list.isParameter(name) ? &name : Details::findKey(list, name);
    if (key == nullptr) continue;
    const std::string where = Details::keyPath(path, *key);
    if (entry.isList() && list.isSublist(*key)) {
      restoreExpressions(written.sublist(name), list.sublist(*key), where);
    } else if (Details::expressionsAt(where) != Takes::Nothing &&
               (entry.isType<std::string>() || entry.isType<Array<std::string>>())) {
      list.getEntry(*key) = entry;
    }
  }
}

}  // namespace TimeSchur::Driver
