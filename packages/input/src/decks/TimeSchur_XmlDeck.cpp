#include <algorithm>
#include <charconv>
#include <cstdint>
#include <pugixml.hpp>
#include <set>
#include <utility>

#include "TimeSchur_InvalidInput.hpp"
#include "decks/TimeSchur_DeckFormats.hpp"
#include "lists/TimeSchur_Entries.hpp"
#include "lists/TimeSchur_ExpressionKeys.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using Teuchos::ParameterList;

/// Whether `&name;` stands for a character.
bool isReference(std::string_view name) {
  if (name.substr(0, 1) != "#")
    return name == "lt" || name == "gt" || name == "amp" || name == "quot" || name == "apos";
  const bool isHex = name.substr(0, 2) == "#x";
  const char* end = name.data() + name.size();
  unsigned code = 0;
  return std::from_chars(name.data() + (isHex ? 2 : 1), end, code, isHex ? 16 : 10).ptr == end &&
         code > 0 && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
}

/// A deck as pugixml reads it, less the mistakes that pugixml lets pass. Stricter parsers refuse
/// the comments with "--" that decks have.
class XmlDocument : pugi::xml_tree_walker {
 public:
  explicit XmlDocument(const std::string& text) : text_(text), buffer_(text) {
    // With the closing zero, which pugixml overwrites.
    const pugi::xml_parse_result result = document_.load_buffer_inplace(
        buffer_.data(), buffer_.size() + 1,
        pugi::parse_escapes | pugi::parse_cdata | pugi::parse_doctype | pugi::parse_fragment,
        pugi::encoding_utf8);
    // A mistake in the part that was read is often the cause of the error.
    document_.traverse(*this);
    if (result) return;
    refuse(result.offset,
           folded(result.description()) +
               (result.offset + std::size_t{1} >= text.size() ? "; is the file cut short?"
                : result.status == pugi::status_bad_attribute ? "; write name=\"quoted value\""
                                                              : ""));
  }

  pugi::xml_node root() const { return root_; }

 private:
  bool for_each(pugi::xml_node& node) override {
    const std::size_t start = node.offset_debug();
    if (node.type() == pugi::node_doctype) {
      if (std::string_view(node.value()).find('[') == text_.npos) return true;
      refuse(start, "a DOCTYPE with definitions is not supported");
    }
    if (node.type() != pugi::node_element) {
      const std::string_view stray = trimmed(node.value());
      if (stray.empty()) return true;
      refuse(start + (stray.data() - node.value()),
             "stray text " + inQuotes(stray) + "; a value belongs in value=\"...\"");
    }
    if (depth() == 0 && std::exchange(root_, node)) refuse(start, "a second root element");
    if (depth() >= DeckLimits::depth && node.first_child())
      refuse(start, "lists are nested more than " + std::to_string(DeckLimits::depth) + " deep");
    std::set<std::string_view> names;
    for (const pugi::xml_attribute& attribute : node.attributes()) {
      if (!names.insert(attribute.name()).second)
        refuse(start, "duplicate attribute " + inQuotes(attribute.name()));
      // An attribute that was cut short has no value in the buffer.
      const std::size_t offset = reinterpret_cast<std::uintptr_t>(attribute.value()) -
                                 reinterpret_cast<std::uintptr_t>(buffer_.data());
      if (offset < buffer_.size()) checkValue(offset);
    }
    return true;
  }

  /// Of the value as it was written, from `start` to its quote.
  void checkValue(std::size_t start) const {
    const std::string_view written = text_.substr(0, text_.find(text_[start - 1], start));
    for (std::size_t i = start; (i = written.find_first_of("<&", i)) != written.npos; ++i) {
      if (written[i] == '<')
        refuse(i, "a value holds \"<\"; write &lt; or close the quote before it");
      const std::size_t end = written.find(';', i);
      if (end == written.npos || !isReference(written.substr(i + 1, end - i - 1)))
        refuse(i, inQuotes(written.substr(i, end - i)) +
                      " is no known entity or character reference; write &amp; for \"&\"");
    }
  }

  [[noreturn]] void refuse(std::size_t offset, const std::string& cause) const {
    const std::string_view before = text_.substr(0, offset);
    const auto line = 1 + std::count(before.begin(), before.end(), '\n');
    throw InvalidInput("line " + std::to_string(line) + ": " + cause);
  }

  std::string_view text_;
  std::string buffer_;  // parsed in place, so that a value's address tells its place in the text
  pugi::xml_document document_;
  pugi::xml_node root_;
};

Teuchos::ParameterEntry readParameter(pugi::xml_node element, const std::string& path) {
  if (element.find_child([](pugi::xml_node child) { return *child.name() != 0; }))
    throw InvalidInput("a <Parameter> must end in \"/>\"");
  if (!element.attribute("value")) throw InvalidInput("has no value=\"...\"");
  const std::string value = element.attribute("value").value();
  if (!element.attribute("type")) return naturalEntry(value);
  const std::string type = element.attribute("type").value();
  try {
    return typedEntry(type, value);
  } catch (const InvalidInput&) {
    const bool isReal = folded(type) == "double" || folded(type) == "array(double)";
    if (!isReal || expressionsAt(path) == Takes::Nothing) throw;
    return Teuchos::ParameterEntry(value);
  }
}

void readList(pugi::xml_node element, ParameterList& list, const std::string& path) {
  for (const pugi::xml_node& child : element) {
    const std::string tag = folded(child.name());
    // Teuchos's writer appends <Validators>. What has no tag is white space.
    if (tag == "validators" || tag.empty()) continue;
    if (tag != "parameter" && tag != "parameterlist") {
      throw InvalidInput("unknown element " + inQuotes(keyPath(path, child.name())) + "; " +
                         suggestion(tag, {"Parameter", "ParameterList"}));
    }
    const std::string key = newKey(list, child.attribute("name").value(), path);
    const std::string where = keyPath(path, key);
    if (tag == "parameter") {
      list.setEntry(key, locatedAt(where, [&] { return readParameter(child, where); }));
    } else if (child.attribute("value")) {
      throw InvalidInput(where + ": a <ParameterList> has no value; give a <Parameter>");
    } else {
      readList(child, list.sublist(key), where);
    }
  }
}

}  // namespace

ParameterList parseXmlDeck(const std::string& text) {
  const XmlDocument document(text);
  const pugi::xml_node root = document.root();
  if (!root) throw InvalidInput("the deck is empty");
  if (folded(root.name()) != "parameterlist") {
    throw InvalidInput("the root element is " + inQuotes(root.name()) +
                       "; a deck starts with <ParameterList>");
  }
  ParameterList deck;
  readList(root, deck, "");
  return deck;
}

}  // namespace TimeSchur::Details
