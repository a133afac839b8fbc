#include "input/TimeSchur_YamlWriter.hpp"

#include <algorithm>
#include <cctype>

#include "input/TimeSchur_Entries.hpp"
#include "input/TimeSchur_Numbers.hpp"

namespace TimeSchur::Details {
namespace {

std::string quotedText(const std::string& text) {
  constexpr char hexDigits[] = "0123456789ABCDEF";
  std::string result = "\"";
  for (const unsigned char c : text) {
    if (c < ' ' || c == 0x7F) {
      result += {'\\', 'x', hexDigits[c / 16], hexDigits[c % 16]};
    } else {
      if (c == '"' || c == '\\') result += '\\';
      result += static_cast<char>(c);
    }
  }
  return result + '"';
}

std::string keyText(const std::string& key) {
  const bool isPlain = std::all_of(key.begin(), key.end(), [](unsigned char c) {
    return std::isalnum(c) != 0 || c == ' ' || c == '_' || c == '-';
  });
  return isPlain && key[0] != '-' ? key : quotedText(key);
}

/// NOX tells 1.0 from 1.
std::string realText(const std::string& number) {
  return isDigits(number) ? number + ".0" : number;
}

std::string valueText(const Teuchos::ParameterEntry& entry) {
  if (isBlank(entry)) return "{}";
  if (const auto* text = valueIf<std::string>(entry)) return quotedText(*text);
  if (const auto* real = valueIf<double>(entry)) return realText(formatReal(*real));
  const auto items = itemsOf(entry);
  if (!items) return textOf(entry);

  const bool holdsTexts = entry.isType<Teuchos::Array<std::string>>();
  const bool holdsReals = entry.isType<Teuchos::Array<double>>();
  std::string list;
  for (const std::string& item : *items) {
    if (!list.empty()) list += ", ";
    list += holdsTexts ? quotedText(item) : holdsReals ? realText(item) : item;
  }
  return '[' + list + ']';
}

void append(std::string& text, const Teuchos::ParameterList& list, const std::string& indent) {
  for (const auto& item : list) {
    text += indent + keyText(item.first) + ':';
    if (item.second.isList() && !isBlank(item.second)) {
      text += '\n';
      append(text, *valueIf<Teuchos::ParameterList>(item.second), indent + "  ");
    } else {
      text += ' ' + valueText(item.second) + '\n';
    }
  }
}

}  // namespace

std::string yamlText(const Teuchos::ParameterList& deck) {
  std::string text = "ANONYMOUS:\n";
  append(text, deck, "  ");
  return text;
}

}  // namespace TimeSchur::Details
