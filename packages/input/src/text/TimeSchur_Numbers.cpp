#include "text/TimeSchur_Numbers.hpp"

#include <algorithm>
#include <charconv>

#include "TimeSchur_InvalidInput.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::string_view spaces = " \t\r\n";

/// The longest start of a text that reads as sign, whole digits, mark, fraction and exponent.
struct Decimal {
  bool negative = false;
  std::string_view whole;
  char mark = 0;
  std::string_view fraction;
  long long exponent = 0;
  std::string_view rest;

  bool hasDigits() const { return !whole.empty() || !fraction.empty(); }
  bool isComplete() const { return hasDigits() && rest.empty(); }
  /// Whether the mark stands where a thousands separator would.
  bool looksGrouped() const {
    return !whole.empty() && whole.size() <= 3 && whole[0] != '0' && fraction.size() == 3;
  }
  bool isAmbiguous() const { return mark == ',' && looksGrouped(); }
};

bool skip(std::string_view& text, std::string_view prefix) {
  if (text.substr(0, prefix.size()) != prefix) return false;
  text.remove_prefix(prefix.size());
  return true;
}

/// Skips a sign and tells whether it was a minus, typed or typeset.
bool takeMinus(std::string_view& text) {
  return !skip(text, "+") && (skip(text, "-") || skip(text, "\xE2\x88\x92"));
}

std::string_view takeDigits(std::string_view& text) {
  const std::string_view taken = text.substr(0, text.find_first_not_of(digits));
  text.remove_prefix(taken.size());
  return taken;
}

Decimal scan(std::string_view text) {
  Decimal number;
  text = trimmed(text);
  number.negative = takeMinus(text);
  number.whole = takeDigits(text);
  if (skip(text, ".")) {
    number.mark = '.';
  } else if (text.size() > 1 && digits.find(text[1]) != digits.npos && skip(text, ",")) {
    number.mark = ',';
  }
  number.fraction = takeDigits(text);
  number.rest = text;
  if (skip(text, "e") || skip(text, "E") || skip(text, "d") || skip(text, "D")) {
    const bool negative = takeMinus(text);
    const std::string_view power = takeDigits(text);
    for (const char digit : power) {
      number.exponent = std::min(number.exponent * 10 + (digit - '0'), 1'000'000'000LL);
    }
    if (negative) number.exponent = -number.exponent;
    if (!power.empty()) number.rest = text;
  }
  return number;
}

std::optional<double> toReal(const Decimal& number) {
  std::string text = number.negative ? "-0" : "0";
  text.append(number.whole).append(".").append(number.fraction);
  text.append("e").append(std::to_string(number.exponent));
  double value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc()) return {};
  return value;
}

[[noreturn]] void refuse(std::string_view text, const std::string& cause) {
  throw InvalidInput(inQuotes(trimmed(text)) + " " + cause);
}

[[noreturn]] void refuseGrouped(std::string_view text, const Decimal& number) {
  const std::string whole = (number.negative ? "-" : "") + std::string(number.whole);
  const std::string fraction(number.fraction);
  refuse(text, "is ambiguous: " + inQuotes({&number.mark, 1}) +
                   " may mark thousands or decimals; write " + whole + fraction + " or " + whole +
                   (fraction == "000" ? "" : "." + fraction));
}

Decimal scanStrictly(std::string_view text) {
  const Decimal number = scan(text);
  if (!number.hasDigits()) {
    const std::string word = folded(number.rest);
    if (word == "nan" || word == "inf" || word == "infinity") {
      refuse(text, "is not finite; give a finite number");
    }
    refuse(text, "is not a number; give one such as 3, 0.25 or 1e-6");
  }
  if (!number.rest.empty()) {
    refuse(text, "has the trailing text " + inQuotes(number.rest) +
                     "; give one number, without units, arithmetic or thousands separators");
  }
  if (number.isAmbiguous()) refuseGrouped(text, number);
  return number;
}

struct Items {
  std::vector<std::string_view> texts;
  char separator = ' ';
  bool bracketed = false;
};

Items splitList(std::string_view text) {
  Items items;
  std::string_view body = trimmed(text);
  for (const std::string_view pair : {"{}", "[]", "()"}) {
    if (body.empty() || body.front() != pair[0]) continue;
    if (body.back() != pair[1]) refuse(text, "does not end in " + inQuotes(pair.substr(1)));
    body = trimmed(body.substr(1, body.size() - 2));
    items.bracketed = true;
    break;
  }
  if (body.find(',') != body.npos) items.separator = ',';
  if (body.find(';') != body.npos) items.separator = ';';
  if (items.separator == ' ') {
    for (; !body.empty(); body = trimmed(body.substr(items.texts.back().size()))) {
      items.texts.push_back(body.substr(0, body.find_first_of(spaces)));
    }
    return items;
  }
  items.texts = splitAt(body, items.separator);
  if (items.texts.back().empty()) items.texts.pop_back();
  if (std::count(items.texts.begin(), items.texts.end(), std::string_view()) > 0) {
    refuse(text, "has an empty item; remove the extra separator");
  }
  return items;
}

/// Refuses a comma between digits when the rest of the list suggests that it joins them.
void refuseDoubtfulCommas(std::string_view text, const Items& items, bool wholeNumbers) {
  if (items.separator != ',') return;
  const bool othersAreSpaced = text.find(", ") != text.npos;
  const bool mayBeOneNumber = !items.bracketed && items.texts.size() == 2;
  for (std::size_t i = 1; i < items.texts.size(); ++i) {
    const std::string_view left = items.texts[i - 1], right = items.texts[i];
    const std::string_view pair(left.data(), right.data() + right.size() - left.data());
    const Decimal joined = scan(pair);
    if (!joined.isComplete()) continue;
    const bool zeroPadded = joined.fraction.size() > 1 && joined.fraction[0] == '0';
    const bool plausible = !wholeNumbers || joined.looksGrouped();
    if (zeroPadded || (plausible && (othersAreSpaced || mayBeOneNumber))) {
      refuse(pair,
             "is ambiguous: it may be one number or two; write decimals with a point, no thousands "
             "separators, and a space after each comma");
    }
  }
}

template <class T>
std::vector<T> parseList(std::string_view text, T (*parse)(std::string_view)) {
  const Items items = splitList(text);
  refuseDoubtfulCommas(text, items, std::is_integral_v<T>);
  std::vector<T> values;
  values.reserve(items.texts.size());
  for (const std::string_view item : items.texts) {
    // "1 000" is likelier a thousand than a one and a zero.
    if (items.separator == ' ' && !values.empty() && item.size() == 3 && item[0] == '0' &&
        isDigits(item)) {
      refuse(text, "is ambiguous: a space may mark thousands; put commas between the items only");
    }
    try {
      values.push_back(parse(item));
    } catch (const InvalidInput& error) {
      if (items.texts.size() == 1) throw;
      throw InvalidInput("item " + std::to_string(values.size() + 1) + ": " + error.what());
    }
  }
  return values;
}

}  // namespace

double parseReal(std::string_view text) {
  const auto value = toReal(scanStrictly(text));
  if (!value) {
    refuse(text, "overflows or underflows a double; give 0 or a size from 1e-308 to 1e308");
  }
  return *value;
}

std::optional<double> tryParseReal(std::string_view text) {
  const Decimal number = scan(text);
  return number.isComplete() && !number.isAmbiguous() ? toReal(number) : std::nullopt;
}

long long parseInteger(std::string_view text) {
  const Decimal number = scanStrictly(text);
  if (number.looksGrouped() && number.fraction == "000" && number.exponent == 0) {
    refuseGrouped(text, number);
  }
  // Shifting the digits stays exact where a double would round.
  std::string figures = std::string(number.whole).append(number.fraction);
  const std::size_t last = figures.find_last_not_of('0');
  if (last == figures.npos) return 0;
  const long long zeros = number.exponent + static_cast<long long>(number.whole.size()) -
                          static_cast<long long>(last + 1);
  if (zeros < 0) refuse(text, "is not a whole number; give an integer");
  figures.resize(last + 1);
  figures.append(std::min(zeros, 20LL), '0');
  if (number.negative) figures.insert(0, 1, '-');
  long long value = 0;
  if (std::from_chars(figures.data(), figures.data() + figures.size(), value).ec != std::errc()) {
    refuse(text, "overflows a 64-bit integer; give a size below 9.2e18");
  }
  return value;
}

bool mayHaveThousands(std::string_view text) {
  const Decimal number = scan(text);
  return number.isComplete() && number.looksGrouped();
}

bool isDigits(std::string_view text) {
  takeMinus(text);
  return !takeDigits(text).empty() && text.empty();
}

std::vector<double> parseReals(std::string_view text) { return parseList(text, parseReal); }

std::vector<long long> parseIntegers(std::string_view text) {
  return parseList(text, parseInteger);
}

std::vector<std::string> parseTexts(std::string_view text) {
  const Items items = splitList(text);
  return {items.texts.begin(), items.texts.end()};
}

std::string formatReal(double value) {
  char buffer[32];
  return {buffer, std::to_chars(buffer, buffer + sizeof buffer, value).ptr};
}

}  // namespace TimeSchur::Details
