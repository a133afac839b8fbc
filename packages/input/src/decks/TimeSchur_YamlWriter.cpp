#include "decks/TimeSchur_YamlWriter.hpp"

#include <algorithm>
#include <cctype>

#include "lists/TimeSchur_Entries.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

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
  // Teuchos reads no "[]".
  const auto items = itemsOf(entry);
  if (items && items->empty()) return "{}";
  if (const auto* text = valueIf<std::string>(entry)) return quotedText(*text);
  if (const auto* real = valueIf<double>(entry)) return realText(formatReal(*real));
  if (const auto rows = tableRows(entry)) {
    std::string table;
    for (const Teuchos::ParameterEntry& row : *rows)
      table += (table.empty() ? "[" : ", ") + valueText(row);
    return table + ']';
  }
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

/// Between quotes, Teuchos takes no "#" and no escaped line break. Nothing if `text` needs no
/// block, or one would not keep it.
std::optional<std::string> blockText(const std::string& text, const std::string& indent) {
  const auto isControl = [](unsigned char c) { return c != '\n' && std::iscntrl(c) != 0; };
  if (text.find_first_of("#\n") == text.npos || trimmed(text) != text ||
      std::any_of(text.begin(), text.end(), isControl))
    return std::nullopt;
  std::string block = "|-\n" + indent;
  for (const char c : text) block += c == '\n' ? c + indent : std::string(1, c);
  return block;
}

void append(std::string& text, const Teuchos::ParameterList& list, const std::string& indent) {
  for (const auto& item : list) {
    text += indent + keyText(item.first) + ':';
    if (item.second.isList() && !isBlank(item.second)) {
      text += '\n';
      append(text, *valueIf<Teuchos::ParameterList>(item.second), indent + "  ");
    } else {
      const auto* words = valueIf<std::string>(item.second);
      const auto block = words != nullptr ? blockText(*words, indent + "  ") : std::nullopt;
      text += ' ' + block.value_or(valueText(item.second)) + '\n';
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
