#include "expressions/TimeSchur_Tokens.hpp"

#include <algorithm>
#include <utility>

#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Expressions {
namespace {

// What word processors and other languages put for our symbols comes first.
constexpr std::pair<std::string_view, std::string_view> longSymbols[] = {
    {"**", "^"},     {"\u2212", "-"},  {"\u2013", "-"},  {"\u00D7", "*"},  {"\u00B7", "*"},
    {"\u22C5", "*"}, {"\u2264", "<="}, {"\u2265", ">="}, {"\u2260", "!="}, {"<=", "<="},
    {">=", ">="},    {"==", "=="},     {"!=", "!="},     {"&&", "&&"},     {"||", "||"}};

bool continuesCharacter(char c) { return (c & 0xC0) == 0x80; }

std::size_t characterBytes(std::string_view text) {
  return std::find_if_not(text.begin() + 1, text.end(), continuesCharacter) - text.begin();
}

/// The code point of one UTF-8 character of up to three bytes; 0 for anything else.
char32_t codePoint(std::string_view character) {
  const auto lead = static_cast<unsigned char>(character[0]);
  if (character.size() == 1) return lead < 0x80 ? lead : 0;
  const char32_t second = character[1] & 0x3F;
  if (character.size() == 2 && lead >= 0xC2 && lead < 0xE0) return (lead & 0x1F) << 6 | second;
  if (character.size() != 3 || (lead & 0xF0) != 0xE0) return 0;
  const char32_t code = (lead & 0x0F) << 12 | second << 6 | (character[2] & 0x3F);
  return code >= 0x800 ? code : 0;
}

bool isLetter(char32_t code) {
  // The alphabets, subscripts and East Asian scripts, without signs and invisible characters.
  constexpr std::pair<char32_t, char32_t> letters[] = {
      {'A', 'Z'},   {'_', '_'},     {'a', 'z'},       {0xB5, 0xB5},    {0xC0, 0xD6},
      {0xD8, 0xF6}, {0xF8, 0x1FFF}, {0x2080, 0x2089}, {0x3041, 0xD7A3}};
  return std::any_of(std::begin(letters), std::end(letters),
                     [code](auto range) { return code >= range.first && code <= range.second; });
}

std::size_t nameBytes(std::string_view text) {
  std::size_t length = 0;
  while (length < text.size()) {
    const std::string_view character = text.substr(length, characterBytes(text.substr(length)));
    const char32_t code = codePoint(character);
    if (!isLetter(code) && !(length > 0 && code >= '0' && code <= '9')) break;
    length += character.size();
  }
  return length;
}

std::size_t numberBytes(std::string_view text) {
  const auto at = [text](std::size_t i) { return i < text.size() ? text[i] : '\0'; };
  if (!isDigit(at(0)) && !(at(0) == '.' && isDigit(at(1)))) return 0;
  std::size_t length = 0;
  while (isDigit(at(length)) || at(length) == '.') ++length;
  if (std::string_view("eEdD").find(at(length)) == text.npos) return length;
  std::size_t end = length + (at(length + 1) == '+' || at(length + 1) == '-' ? 2 : 1);
  if (!isDigit(at(end))) return length;
  while (isDigit(at(end))) ++end;
  return end;
}

}  // namespace

Token tokenAt(std::string_view expression, std::size_t from) {
  const std::string_view rest = Details::trimmed(expression.substr(from));
  if (rest.empty()) return {Token::Kind::End, {}, expression.size(), expression.size()};
  const std::size_t begin = rest.data() - expression.data();
  const auto token = [&](Token::Kind kind, std::size_t length) {
    return Token{kind, rest.substr(0, length), begin, begin + length};
  };
  if (const std::size_t length = numberBytes(rest)) return token(Token::Kind::Number, length);
  if (const std::size_t length = nameBytes(rest)) return token(Token::Kind::Name, length);
  for (const auto& [spelling, symbol] : longSymbols) {
    if (rest.substr(0, spelling.size()) == spelling) {
      return {Token::Kind::Symbol, symbol, begin, begin + spelling.size()};
    }
  }
  return token(Token::Kind::Symbol, characterBytes(rest));
}

bool isName(std::string_view text) { return !text.empty() && nameBytes(text) == text.size(); }

std::string placeIn(std::string_view expression, std::size_t offset) {
  constexpr std::size_t shownBefore = 50;
  const auto before = expression.substr(0, offset);
  const auto characters = offset - std::count_if(before.begin(), before.end(), continuesCharacter);
  std::size_t first = offset > shownBefore ? offset - shownBefore : 0;
  while (first > 0 && continuesCharacter(expression[first])) --first;
  return "at character " + std::to_string(characters + 1) + " of " +
         Details::inQuotes((first > 0 ? "..." : "") + std::string(expression.substr(first)));
}

}  // namespace TimeSchur::Expressions
