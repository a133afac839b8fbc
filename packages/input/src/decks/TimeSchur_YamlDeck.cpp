#include <algorithm>

#include "TimeSchur_InvalidInput.hpp"
#include "decks/TimeSchur_DeckFormats.hpp"
#include "decks/TimeSchur_YamlTree.hpp"
#include "lists/TimeSchur_Entries.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using Teuchos::ParameterEntry;
using Teuchos::ParameterList;
using Kind = YamlNode::Kind;

/// Text copied from a web page has no-break spaces where YAML needs plain ones.
std::string withPlainSpaces(const std::string& text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool isLayout = text[i] == '\xC2' && text[i + 1] == '\xA0' &&
                          (i == 0 || std::string_view("\n\r :,-").find(result.back()) != text.npos);
    result += isLayout ? ' ' : text[i];
    if (isLayout) ++i;
  }
  return result;
}

/// To YAML, Teuchos's array notation {1, 2} is a mapping whose keys have no values.
bool isBracedArray(const YamlNode& node) {
  if (node.kind != Kind::mapping || !node.isFlow || node.children.empty()) return false;
  for (std::size_t i = 1; i < node.children.size(); i += 2) {
    if (!node.children[i].isEmpty()) return false;
  }
  return true;
}

bool isSublist(const YamlNode& node) {
  return node.isEmpty() || (node.kind == Kind::mapping && !isBracedArray(node));
}

ParameterEntry readArray(const YamlNode& node) {
  const std::size_t stride = node.kind == Kind::mapping ? 2 : 1;
  Teuchos::Array<std::string> texts;
  bool allNumbers = node.type != "string", allIntegers = node.type != "double";
  // The numbers with their spacing, which tells whether [0,5, 1,5] is in doubt.
  std::string numbers;
  for (std::size_t i = 0; i < node.children.size(); i += stride) {
    const YamlNode& item = node.children[i];
    if (!item.isScalar()) {
      throw InvalidInput(
          "a list holds only numbers or words, or rows of them; write "
          "the keys of a sublist without \"- \"");
    }
    texts.push_back(item.text);
    allNumbers = allNumbers && item.kind == Kind::plain && tryParseReal(item.text);
    allIntegers =
        allIntegers && item.type != "double" && isDigits(item.text) && item.text.size() <= 18;
    if (i > 0) numbers += !node.isFlow ? ";" : item.isTight ? "," : ", ";
    numbers += item.text;
  }
  if (!allNumbers) return ParameterEntry(texts);
  if (!node.isFlow) numbers += ';';
  numbers = '{' + numbers + '}';
  const std::vector<double> reals = parseReals(numbers);
  return allIntegers ? integersEntry(parseIntegers(numbers))
                     : ParameterEntry(Teuchos::Array<double>(reals));
}

/// A list of lists of one length, which is a Teuchos::TwoDArray.
ParameterEntry readTable(const YamlNode& node) {
  YamlNode items = node;
  items.children.clear();
  items.isFlow = false;
  for (const YamlNode& row : node.children) {
    if (row.kind != Kind::sequence || row.children.empty() ||
        row.children.size() != node.children[0].children.size())
      throw InvalidInput("the rows of a matrix must be lists of one length");
    readArray(row);  // refuses a doubtful comma
    items.children.insert(items.children.end(), row.children.begin(), row.children.end());
  }
  return tableEntry(readArray(items), static_cast<int>(node.children.size()));
}

/// Whether `path` lies in a list that another package reads.
bool isHandedOn(const std::string& path) {
  const std::vector<std::string_view> lists = splitAt(path, '/');
  return folded(lists[0]) != "problem" &&
         std::any_of(lists.begin(), lists.end(), [](std::string_view list) {
           const std::string name = folded(list);
           return name == "nox" || name == "belos" || name == "stratimikos" || name == "tempus" ||
                  name == "rol";
         });
}

ParameterEntry readValue(const YamlNode& node, const std::string& path) {
  if (node.kind == Kind::string) return ParameterEntry(node.text);
  if (node.kind == Kind::plain) {
    if (!node.type.empty()) return typedEntry(node.type, node.text);
    return isHandedOn(path) ? foreignEntry(node.text) : naturalEntry(node.text);
  }
  const bool isTable = !node.children.empty() && node.children[0].kind == Kind::sequence;
  return isTable ? readTable(node) : readArray(node);
}

void readList(const YamlNode& node, ParameterList& list, const std::string& path) {
  for (std::size_t i = 0; i < node.children.size(); i += 2) {
    const YamlNode& name = node.children[i];
    const YamlNode& value = node.children[i + 1];
    const std::string line = "line " + std::to_string(name.line);
    if (name.text == "<<") throw InvalidInput(line + ": merge keys are not supported");
    const std::string key = locatedAt(line, [&] { return newKey(list, name.text, path); });
    const std::string where = keyPath(path, key);
    if (isSublist(value)) {
      readList(value, list.sublist(key), where);
    } else {
      const std::string place = std::string(line).append(": ").append(where);
      list.setEntry(key, locatedAt(place, [&] { return readValue(value, path); }));
    }
  }
}

/// Whether the only key names the root, as in Teuchos's files, and not a list of the deck. A root
/// holds sublists, where a list holds mostly values.
bool hasRootKey(const YamlNode& top) {
  if (top.children.size() != 2 || !isSublist(top.children[1])) return false;
  const std::vector<YamlNode>& inner = top.children[1].children;
  std::size_t sublists = 0;
  for (std::size_t i = 1; i < inner.size(); i += 2) sublists += isSublist(inner[i]);
  return top.children[0].text == "ANONYMOUS" || 2 * sublists > inner.size() / 2;
}

}  // namespace

ParameterList parseYamlDeck(const std::string& text) {
  const YamlNode top = parseYaml(withPlainSpaces(text));
  if (top.isEmpty()) throw InvalidInput("the deck is empty");
  if (top.kind != Kind::mapping) {
    throw InvalidInput(
        "the file is not a deck; give an XML <ParameterList> or YAML \"Key: value\"");
  }
  ParameterList deck;
  readList(hasRootKey(top) ? top.children[1] : top, deck, "");
  return deck;
}

}  // namespace TimeSchur::Details
