#include "lists/TimeSchur_Entries.hpp"

#include <Teuchos_TwoDArray.hpp>
#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "TimeSchur_InvalidInput.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using Teuchos::ParameterEntry;
using Teuchos::ParameterList;

constexpr std::string_view spellingLabel = "Written as ";

template <class T>
ParameterEntry spelt(T value, std::string_view text) {
  ParameterEntry entry(value);
  entry.setDocString(std::string(spellingLabel).append(trimmed(text)));
  return entry;
}

bool readsAs(const std::string& spelling, const std::string& plain, const ParameterEntry& number) {
  // From 2^53 on, different integers read as the same double.
  if (!number.isType<double>() && plain.size() > 15) return false;
  const auto value = tryParseReal(spelling);
  return value && value == tryParseReal(plain);
}

/// The remembered spelling, unless the value has been set anew since.
std::optional<std::string> spellingOf(const ParameterEntry& entry, const std::string& plain) {
  const std::string doc = entry.docString();
  if (doc.rfind(spellingLabel, 0) != 0) return std::nullopt;
  const std::string spelling = doc.substr(spellingLabel.size());
  const bool current =
      entry.isType<bool>() ? folded(spelling) == plain : readsAs(spelling, plain, entry);
  return current ? std::optional(spelling) : std::nullopt;
}

bool fitsInt(long long value) {
  return value >= std::numeric_limits<int>::min() && value <= std::numeric_limits<int>::max();
}

ParameterEntry integerEntry(std::string_view text) {
  const long long value = parseInteger(text);
  return fitsInt(value) ? spelt(static_cast<int>(value), text) : spelt(value, text);
}

template <class T, class... Others>
ParameterEntry toTable(const ParameterEntry& items, int rows) {
  const auto* values = valueIf<Teuchos::Array<T>>(items);
  if constexpr (sizeof...(Others) > 0) {
    if (values == nullptr) return toTable<Others...>(items, rows);
  }
  const auto columns = values->size() / rows;
  Teuchos::TwoDArray<T> table(rows, columns);
  for (Teuchos::Ordinal k = 0; k < values->size(); ++k)
    table(k / columns, k % columns) = (*values)[k];
  return ParameterEntry(table);
}

template <class T, class... Others>
std::optional<std::vector<ParameterEntry>> toRows(const ParameterEntry& entry) {
  if (const auto* table = valueIf<Teuchos::TwoDArray<T>>(entry)) {
    std::vector<ParameterEntry> rows;
    for (Teuchos::Ordinal i = 0; i < table->getNumRows(); ++i)
      rows.emplace_back(Teuchos::Array<T>((*table)[i]));
    return rows;
  }
  if constexpr (sizeof...(Others) > 0) return toRows<Others...>(entry);
  return std::nullopt;
}

/// Teuchos writes one as "2x3:{1, 2, 3, 4, 5, 6}".
ParameterEntry typedTable(const std::string& itemType, std::string_view text) {
  const auto size = splitAt(text.substr(0, text.find(':')), 'x');
  const std::size_t brace = text.find('{');
  if (size.size() == 2 && brace != text.npos) {
    const ParameterEntry items = typedEntry("Array(" + itemType + ")", text.substr(brace));
    const long long rows = parseInteger(size[0]), columns = parseInteger(size[1]);
    const auto count = static_cast<long long>(itemsOf(items)->size());
    if (rows > 0 && count > 0 && count % rows == 0 && count / rows == columns)
      return tableEntry(items, static_cast<int>(rows));
  }
  throw InvalidInput(inQuotes(text) + " is not a TwoDArray; give one like \"2x2:{1, 0, 0, 1}\"");
}

template <class T>
std::string format(const T& value) {
  if constexpr (std::is_same_v<T, std::string>) {
    return value;
  } else if constexpr (std::is_same_v<T, bool>) {
    return value ? "true" : "false";
  } else if constexpr (std::is_floating_point_v<T>) {
    return formatReal(value);
  } else {
    return std::to_string(value);
  }
}

template <class T, class... Others>
std::optional<std::string> formatScalar(const ParameterEntry& entry) {
  if (const T* value = valueIf<T>(entry)) return format(*value);
  if constexpr (sizeof...(Others) > 0) return formatScalar<Others...>(entry);
  return std::nullopt;
}

template <class T, class... Others>
std::optional<std::vector<std::string>> formatItems(const ParameterEntry& entry) {
  if (const auto* values = valueIf<Teuchos::Array<T>>(entry)) {
    std::vector<std::string> items;
    for (const T& value : *values) items.push_back(format(value));
    return items;
  }
  if constexpr (sizeof...(Others) > 0) return formatItems<Others...>(entry);
  return std::nullopt;
}

bool isOneOf(const std::string& name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

}  // namespace

bool parseBool(std::string_view text) {
  const std::string word = folded(text);
  if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  throw InvalidInput(inQuotes(text) + " is not a bool; give true or false");
}

ParameterEntry tableEntry(const ParameterEntry& items, int rows) {
  return toTable<int, long long, double, std::string>(items, rows);
}

std::optional<std::vector<ParameterEntry>> tableRows(const ParameterEntry& entry) {
  return toRows<int, long long, double, std::string>(entry);
}

ParameterEntry typedEntry(std::string_view type, std::string_view text) {
  std::string name = folded(type);
  name.erase(std::remove(name.begin(), name.end(), ' '), name.end());
  if (name.rfind("twodarray(", 0) == 0 && name.back() == ')')
    return typedTable(name.substr(10, name.size() - 11), text);
  const bool isArray = name.rfind("array(", 0) == 0 && name.back() == ')';
  if (isArray) name = name.substr(6, name.size() - 7);

  if (isOneOf(name, {"int", "short", "unsigned", "unsignedint"})) {
    return isArray ? integersEntry(parseIntegers(text)) : integerEntry(text);
  }
  if (isOneOf(name, {"longlong", "longlongint", "long", "longint", "unsignedlong",
                     "unsignedlongint", "unsignedlonglong", "unsignedlonglongint"})) {
    return isArray ? ParameterEntry(Teuchos::Array<long long>(parseIntegers(text)))
                   : spelt(parseInteger(text), text);
  }
  if (isOneOf(name, {"double", "float"})) {
    return isArray ? ParameterEntry(Teuchos::Array<double>(parseReals(text)))
                   : spelt(parseReal(text), text);
  }
  if (name == "string") {
    return isArray ? ParameterEntry(Teuchos::Array<std::string>(parseTexts(text)))
                   : ParameterEntry(std::string(text));
  }
  if (name == "bool" && !isArray) return spelt(parseBool(text), text);
  throw InvalidInput("unknown type " + inQuotes(type) + "; " +
                     suggestion(type, {"int", "long long", "double", "bool", "string", "Array(int)",
                                       "Array(long long)", "Array(double)", "Array(string)"}));
}

ParameterEntry naturalEntry(std::string_view text) {
  if (const auto value = tryParseReal(text)) {
    constexpr double safelyLongLong = 9.2e18;
    const bool isInteger = isDigits(text) && std::abs(*value) < safelyLongLong;
    return isInteger ? integerEntry(text) : spelt(*value, text);
  }
  const std::string word = folded(text);
  if (word == "true" || word == "false") return spelt(word == "true", text);
  return ParameterEntry(std::string(text));
}

ParameterEntry foreignEntry(std::string_view text) {
  const std::string word = folded(text);
  return word == "yes" || word == "no" ? ParameterEntry(word == "yes") : naturalEntry(text);
}

ParameterEntry integersEntry(const std::vector<long long>& values) {
  return std::all_of(values.begin(), values.end(), fitsInt)
             ? ParameterEntry(Teuchos::Array<int>(values.begin(), values.end()))
             : ParameterEntry(Teuchos::Array<long long>(values));
}

std::optional<std::string> typeNameOf(const ParameterEntry& entry) {
  if (entry.isType<bool>()) return "bool";
  if (entry.isType<int>()) return "int";
  if (entry.isType<long long>()) return "long long";
  if (entry.isType<double>()) return "double";
  if (entry.isType<std::string>()) return "string";
  if (entry.isType<Teuchos::Array<int>>()) return "Array(int)";
  if (entry.isType<Teuchos::Array<long long>>()) return "Array(long long)";
  if (entry.isType<Teuchos::Array<double>>()) return "Array(double)";
  if (entry.isType<Teuchos::Array<std::string>>()) return "Array(string)";
  return std::nullopt;
}

std::string textOf(const ParameterEntry& entry) {
  if (const auto* text = valueIf<std::string>(entry)) return *text;
  if (const auto plain = formatScalar<double, int, long long, bool, float, short, long, unsigned,
                                      unsigned long, unsigned long long>(entry)) {
    return spellingOf(entry, *plain).value_or(*plain);
  }
  if (const auto rows = tableRows(entry)) {
    std::string matrix;
    for (const ParameterEntry& row : *rows) {
      const char* separator = matrix.empty() ? "" : "; ";
      const std::vector<std::string> items = *itemsOf(row);
      for (const std::string& item : items) matrix += std::exchange(separator, " ") + item;
    }
    return matrix;
  }
  if (isBlank(entry)) throw InvalidInput("has no value; give one, or leave the key out");
  if (entry.isList()) throw InvalidInput("is a sublist, where a value belongs");
  if (const auto items = itemsOf(entry)) {
    throw InvalidInput("is a list of " + std::to_string(items->size()) +
                       " items, where a single value belongs");
  }
  throw InvalidInput("has the type " + entry.getAny(false).typeName() +
                     "; give a number, a string or a Teuchos::Array of them");
}

std::optional<std::vector<std::string>> itemsOf(const ParameterEntry& entry) {
  if (isBlank(entry)) return std::vector<std::string>();
  return formatItems<double, int, long long, std::string, float, long, unsigned, unsigned long>(
      entry);
}

bool isBlank(const ParameterEntry& entry) {
  const auto* list = valueIf<ParameterList>(entry);
  return list && list->numParams() == 0;
}

std::string newKey(const ParameterList& list, std::string_view name, const std::string& path) {
  std::string key(trimmed(name));
  if (key.empty()) {
    throw InvalidInput("an entry of " + (path.empty() ? "the root list" : path) + " has no name");
  }
  if (list.isParameter(key)) {
    throw InvalidInput(keyPath(path, key) + ": duplicate key; give it once");
  }
  return key;
}

}  // namespace TimeSchur::Details
