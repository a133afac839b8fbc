#include "lists/TimeSchur_Rule.hpp"

#include <Teuchos_StrUtils.hpp>
#include <cmath>

#include "TimeSchur_InvalidInput.hpp"
#include "lists/TimeSchur_Entries.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using Teuchos::any;
using Teuchos::ParameterEntry;
using Teuchos::ParameterList;

std::string describeRange(const Range& range) {
  const std::string min = formatReal(range.min), max = formatReal(range.max);
  if (std::isinf(range.min)) return std::isinf(range.max) ? "" : " of at most " + max;
  if (std::isinf(range.max)) return (range.excludesMin ? " above " : " of at least ") + min;
  return range.excludesMin ? " above " + min + " and at most " + max
                           : " from " + min + " to " + max;
}

/// convert(item) for each item; a failure names the item.
template <class T, class Item, class Convert>
std::vector<T> convertEach(const std::vector<Item>& items, Convert convert) {
  std::vector<T> values;
  values.reserve(items.size());
  try {
    for (const Item& item : items) values.emplace_back(convert(item));
  } catch (const InvalidInput& error) {
    if (items.size() == 1) throw;
    throw InvalidInput("item " + std::to_string(values.size() + 1) + ": " + error.what());
  }
  return values;
}

}  // namespace

Rule::Rule(Item item, Shape shape, Range range, std::vector<std::string> words)
    : item_(item), shape_(shape), range_(range), words_(std::move(words)) {}

const Rule* Rule::of(const ParameterEntry& entry) {
  return dynamic_cast<const Rule*>(entry.validator().get());
}

std::string Rule::expectation() const {
  if (item_ == Item::choice) return alternatives(words_);
  const std::string noun = item_ == Item::integer ? "integer"
                           : item_ == Item::real  ? "number"
                                                  : "string";
  const std::string bounds = describeRange(range_);
  if (shape_ == Shape::array) return "a list of " + noun + "s" + bounds;
  if (shape_ == Shape::joined) return "a string, or a list of strings";
  if (shape_ == Shape::namedSublist) return "a sublist of named " + noun + "s" + bounds;
  return (item_ == Item::integer ? "an " : "a ") + noun + bounds +
         (words_.empty() ? "" : ", or " + alternatives(words_));
}

template <class T>
T Rule::checked(T value) const {
  const auto x = static_cast<double>(value);
  const bool reachesMin = range_.excludesMin ? x > range_.min : x >= range_.min;
  if (std::isfinite(x) && reachesMin && x <= range_.max) return value;
  throw InvalidInput((std::is_integral_v<T> ? std::to_string(value) : formatReal(x)) +
                     (std::isfinite(x) ? " is out of range" : " is not finite") + "; give " +
                     expectation());
}

template <class T>
any Rule::checkedArray(const std::vector<T>& values) const {
  return any(Teuchos::Array<T>(convertEach<T>(values, [this](T value) { return checked(value); })));
}

any Rule::fromText(const std::string& text) const {
  if (item_ == Item::text) return any(std::string(trimmed(text)));
  const std::string given = folded(text);
  for (const std::string& word : words_) {
    if (folded(word) == given) return any(word);
  }
  if (item_ == Item::choice) {
    const bool hasNearest = nearestName(text, words_).has_value();
    throw InvalidInput("unknown choice " + inQuotes(trimmed(text)) + "; " +
                       suggestion(text, words_) +
                       (hasNearest ? " The choices are " + expectation() : ""));
  }
  if (!words_.empty() && given.find_first_of("0123456789") == given.npos) {
    throw InvalidInput(inQuotes(trimmed(text)) + " is not a finite number; give " + expectation());
  }
  return item_ == Item::integer ? any(checked(parseInteger(text))) : any(checked(parseReal(text)));
}

any Rule::convertArray(const ParameterEntry& given) const {
  // A grid may have millions of points, which need no detour through text.
  const auto* reals = valueIf<Teuchos::Array<double>>(given);
  if (reals && item_ == Item::real) return checkedArray(reals->toVector());

  const auto items = itemsOf(given);
  if (item_ == Item::real) {
    return checkedArray(items ? convertEach<double>(*items, parseReal) : parseReals(textOf(given)));
  }
  if (item_ == Item::integer) {
    return checkedArray(items ? convertEach<long long>(*items, parseInteger)
                              : parseIntegers(textOf(given)));
  }
  return any(Teuchos::Array<std::string>(items ? convertEach<std::string>(*items, trimmed)
                                               : parseTexts(textOf(given))));
}

any Rule::convertSingle(const ParameterEntry& given, const std::string& path) const {
  return locatedAt(path, [&] { return fromText(textOf(given)); });
}

any Rule::convert(const ParameterEntry& given, const std::string& path) const {
  if (const auto items = shape_ == Shape::joined ? itemsOf(given) : std::nullopt) {
    std::string list;
    for (const std::string& item : *items)
      list += (list.empty() ? "{" : ", ") + std::string(trimmed(item));
    return any(list.empty() ? list : list + "}");
  }
  if (shape_ == Shape::single || shape_ == Shape::joined) return convertSingle(given, path);
  if (shape_ == Shape::array) return locatedAt(path, [&] { return convertArray(given); });
  const ParameterList& named = requireSublist(given, path);
  ParameterList result(path);
  for (const auto& item : named) {
    const std::string& name = item.first;
    const ParameterEntry& entry = item.second;
    const std::string key = newKey(result, name, path);
    ParameterEntry converted;
    converted.setAnyValue(convertSingle(entry, keyPath(path, key)));
    result.setEntry(key, converted);
  }
  return any(result);
}

void Rule::printDoc(const std::string& docString, std::ostream& out) const {
  Teuchos::StrUtils::printLines(out, "# ", docString);
  out << "#   Accepts " << expectation() << ".\n";
}

Rule::ValidStringsList Rule::validStringValues() const {
  if (item_ != Item::choice) return Teuchos::null;
  return Teuchos::rcp(new Teuchos::Array<std::string>(words_));
}

void Rule::validate(const ParameterEntry& entry, const std::string& name,
                    const std::string& sublistName) const {
  ParameterEntry copy(entry);
  validateAndModify(name, sublistName, &copy);
}

void Rule::validateAndModify(const std::string& name, const std::string& sublistName,
                             ParameterEntry* entry) const {
  try {
    const any value = convert(*entry, keyPath(sublistName, name));
    // Assigning in place keeps the entry's doc string, validator and flags.
    entry->getAny(false) = value;
  } catch (const InvalidInput& error) {
    throw Teuchos::Exceptions::InvalidParameterValue(error.what());
  }
}

bool isForeign(const ParameterEntry& valid) { return isBlank(valid) && !Rule::of(valid); }

const ParameterList& requireSublist(const ParameterEntry& given, const std::string& path) {
  if (const auto* list = valueIf<ParameterList>(given)) return *list;
  const auto* text = valueIf<std::string>(given);
  throw InvalidInput(path + ": " + (text ? inQuotes(*text) + " " : "") +
                     "is a value, where a sublist belongs; give keys inside it");
}

}  // namespace TimeSchur::Details
