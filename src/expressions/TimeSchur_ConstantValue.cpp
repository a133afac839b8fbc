#include "expressions/TimeSchur_ConstantValue.hpp"

#include <algorithm>
#include <cmath>

#include "TimeSchur_InvalidInput.hpp"
#include "expressions/TimeSchur_Functions.hpp"
#include "expressions/TimeSchur_Parser.hpp"
#include "expressions/TimeSchur_Tokens.hpp"
#include "text/TimeSchur_MatrixText.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Expressions {
namespace {

using Details::inQuotes;
using Kind = Token::Kind;

std::vector<Token> tokensOf(std::string_view text) {
  std::vector<Token> tokens;
  for (Token token = tokenAt(text, 0); token.kind != Kind::End; token = tokenAt(text, token.end)) {
    tokens.push_back(token);
  }
  return tokens;
}

bool isSign(const Token& token) { return token.is("+") || token.is("-"); }

/// Whether `text` holds more than numbers, good or bad, and what separates them.
bool hasArithmetic(std::string_view text, const Parameters& parameters) {
  Kind previous = Kind::End;
  for (const Token& token : tokensOf(text)) {
    if (token.kind == Kind::Name) {
      const std::string word = Details::folded(token.text);
      const bool isNumber = word == "nan" || word == "inf" || word == "infinity";
      if (!isNumber || parameters.count(std::string(token.text)) > 0) return true;
    } else if (token.kind == Kind::Symbol) {
      if (token.text.find_first_of("*/^(<>=?&|") != token.text.npos) return true;
      if (isSign(token) && previous == Kind::Number) return true;
    }
    previous = token.kind;
  }
  return false;
}

[[noreturn]] void refuseName(std::string_view text, const Token& name, const Parameters& known) {
  std::vector<std::string> names{"pi"};
  for (const auto& parameter : known) names.push_back(parameter.first);
  const auto nearest = Details::nearestName(name.text, names);
  throw InvalidInput(placeIn(text, name.begin) + ": unknown name " + inQuotes(name.text) + "; " +
                     (nearest ? "did you mean " + inQuotes(*nearest) + "? A" : "a") +
                     " constant may use numbers, pi and the parameters above it");
}

/// Declares only the parameters in use, since a compiled model's need not be valid names.
void declareUsed(std::string_view text, const Parameters& parameters, Scope& scope, Graph& graph) {
  const auto declare = [&](const std::string& name) {
    const auto found = parameters.find(name);
    if (found == parameters.end() || name == "t") return false;
    if (!scope.has(name)) scope.declare(name, "a parameter", graph.constant(found->second));
    return true;
  };
  // With a parameter d or D, 2d-1 could be a Fortran number or an expression.
  declare("d");
  declare("D");
  for (const Token& token : tokensOf(text)) {
    if (token.kind != Kind::Name || token.text == "pi" || declare(std::string(token.text)))
      continue;
    if (findFunction(token.text) != nullptr || tokenAt(text, token.end).is("(")) continue;
    refuseName(text, token, parameters);
  }
}

/// The pieces of `text` between the separators outside parentheses.
std::vector<std::string> splitOutside(std::string_view text, char separator) {
  std::vector<std::string> items(1);
  int depth = 0;
  for (const char c : text) {
    depth += static_cast<int>(c == '(') - static_cast<int>(c == ')');
    if (c == separator && depth == 0) {
      items.emplace_back();
    } else {
      items.back() += c;
    }
  }
  return items;
}

/// An item ends where a space stands between the end of one operand and the start of another.
std::vector<std::string> splitAtSpaces(std::string_view text, const Parameters& parameters) {
  const std::vector<Token> tokens = tokensOf(text);
  std::vector<std::string> items;
  std::size_t begin = 0;
  int depth = 0;
  for (std::size_t i = 1; i < tokens.size(); ++i) {
    const Token &left = tokens[i - 1], &right = tokens[i];
    depth += static_cast<int>(left.is("(")) - static_cast<int>(left.is(")"));
    const bool isCall =
        findFunction(left.text) != nullptr && parameters.count(std::string(left.text)) == 0;
    const bool ends = left.is(")") || (left.kind != Kind::Symbol && !isCall);
    const bool isPrefix =
        isSign(right) && i + 1 < tokens.size() && tokens[i + 1].begin == right.end;
    const bool starts = right.kind != Kind::Symbol || right.is("(") || isPrefix;
    if (depth != 0 || left.end == right.begin || !ends || !starts) continue;
    items.emplace_back(text.substr(begin, left.end - begin));
    begin = right.begin;
  }
  items.emplace_back(text.substr(begin));
  return items;
}

/// `text` without the brackets of a list. Parentheses count only if they hold several items.
std::string_view withoutBrackets(std::string_view text) {
  if (text.size() < 2) return text;
  const std::string ends{text.front(), text.back()};
  const std::string_view inner = text.substr(1, text.size() - 2);
  const bool isTuple =
      ends == "()" && (splitOutside(inner, ',').size() > 1 || splitOutside(inner, ';').size() > 1);
  return ends == "{}" || ends == "[]" || isTuple ? inner : text;
}

std::vector<std::string> itemsOf(std::string_view text, const Parameters& parameters) {
  text = Details::trimmed(text);
  const std::string_view body = withoutBrackets(text);
  std::vector<std::string> items = splitOutside(body, ';');
  if (items.size() == 1) {
    items = splitOutside(body, ',');
    if (items.size() == 1) return splitAtSpaces(body, parameters);
    // As in a list of plain numbers, a tight comma may be a decimal one if others are spaced.
    const bool isDoubtful = body.find(", ") != body.npos || (body == text && items.size() == 2);
    for (std::size_t i = 1; isDoubtful && i < items.size(); ++i) {
      const std::vector<Token> left = tokensOf(items[i - 1]);
      if (left.empty() || !Details::isDigits(left.back().text)) continue;
      if (!isDigit(items[i - 1].back()) || !isDigit(items[i][0])) continue;
      throw InvalidInput(inQuotes(items[i - 1] + "," + items[i]) +
                         " is ambiguous: it may be one item or two; write decimals with a point, "
                         "and a space after each comma");
    }
  }
  if (Details::trimmed(items.back()).empty()) items.pop_back();
  return items;
}

}  // namespace

double constantValue(std::string_view text, const Parameters& parameters) {
  if (const auto number = Details::tryParseReal(text)) return *number;
  if (!hasArithmetic(text, parameters)) return Details::parseReal(text);
  text = Details::trimmed(text);
  Graph graph;
  Scope scope(graph);
  declareUsed(text, parameters, scope, graph);
  const double value = graph.valueOf(parse(text, scope, graph)).value_or(NAN);
  if (!std::isfinite(value)) {
    throw InvalidInput(inQuotes(text) + " is not finite; check it and its parameters");
  }
  return value;
}

std::vector<double> constantItems(const std::vector<std::string>& items,
                                  const Parameters& parameters) {
  const bool isPlain = std::none_of(items.begin(), items.end(), [&](const std::string& item) {
    return hasArithmetic(item, parameters);
  });
  std::vector<double> values;
  try {
    for (const std::string& item : items) {
      const bool isPadded =
          item.size() >= 3 && item[0] == '0' && isDigit(item[1]) && isDigit(item[2]);
      if (isPadded && !isPlain && !values.empty()) {
        throw InvalidInput(inQuotes(item) +
                           " is ambiguous: it may be the thousands of the item "
                           "before it; write no thousands separators");
      }
      values.push_back(constantValue(item, parameters));
    }
  } catch (const InvalidInput& error) {
    if (items.size() == 1) throw;
    throw InvalidInput("item " + std::to_string(values.size() + 1) + ": " + error.what());
  }
  return values;
}

std::vector<double> constantList(std::string_view text, const Parameters& parameters) {
  try {
    return Details::parseReals(text);
  } catch (const InvalidInput& error) {
    const bool isAmbiguous = std::string_view(error.what()).find("is ambiguous") != text.npos;
    const bool hasCall = withoutBrackets(Details::trimmed(text)).find('(') != text.npos;
    if ((isAmbiguous && !hasCall) || !hasArithmetic(text, parameters)) throw;
  }
  return constantItems(itemsOf(text, parameters), parameters);
}

std::vector<std::string> listItems(std::string_view text, const Parameters& parameters) {
  return itemsOf(text, parameters);
}

std::vector<double> constantRow(std::string_view row, const Parameters& parameters) {
  try {
    return Details::parseRow(row);
  } catch (const InvalidInput&) {
    return constantList(row, parameters);
  }
}

}  // namespace TimeSchur::Expressions
