#include <Teuchos_StringInputStream.hpp>
#include <Teuchos_XMLParser.hpp>
#include <algorithm>
#include <charconv>

#include "TimeSchur_InvalidInput.hpp"
#include "decks/TimeSchur_DeckFormats.hpp"
#include "lists/TimeSchur_Entries.hpp"
#include "lists/TimeSchur_ExpressionKeys.hpp"
#include "text/TimeSchur_Encoding.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using Teuchos::ParameterList;
using Teuchos::XMLObject;

/// Reduces a document to the XML that Teuchos's parser reads well, keeping the line numbers. That
/// parser has no depth limit, takes character references for single bytes, knows no DOCTYPE or
/// processing instruction, and passes over text that was meant as an element.
class XmlFilter {
 public:
  explicit XmlFilter(std::string_view text) : text_(text) {}

  std::string filtered() {
    while (position_ < text_.size()) {
      if (startsWith("<!--")) {
        dropThrough("-->");
      } else if (startsWith("<?")) {
        dropThrough("?>");
      } else if (startsWith("<!DOCTYPE")) {
        if (upTo(">").find('[') != text_.npos)
          refuse("a DOCTYPE with definitions is not supported");
        dropThrough(">");
      } else if (startsWith("<")) {
        copyTag();
      } else {
        const std::string_view stray = trimmed(upTo("<"));
        if (!stray.empty()) {
          position_ = stray.data() - text_.data();
          refuse("stray text " + inQuotes(stray) + "; a value belongs in value=\"...\"");
        }
        drop(upTo("<").size());
      }
    }
    if (depth_ > 0) refuseTruncated("</ParameterList>");
    return std::move(result_);
  }

 private:
  bool startsWith(std::string_view start) const {
    return text_.substr(position_, start.size()) == start;
  }

  std::string_view upTo(std::string_view end) const {
    const std::string_view rest = text_.substr(position_);
    return rest.substr(0, rest.find(end));
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    const auto line = 1 + std::count(text_.begin(), text_.begin() + position_, '\n');
    throw InvalidInput("line " + std::to_string(line) + ": " + cause);
  }

  [[noreturn]] void refuseTruncated(std::string_view missing) const {
    refuse("the file ends before a closing " + std::string(missing) + "; is it cut short?");
  }

  void drop(std::size_t bytes) {
    const std::string_view dropped = text_.substr(position_, bytes);
    result_.append(std::count(dropped.begin(), dropped.end(), '\n'), '\n');
    position_ += bytes;
  }

  void dropThrough(std::string_view end) {
    const std::size_t bytes = upTo(end).size() + end.size();
    if (position_ + bytes > text_.size()) refuseTruncated(end);
    drop(bytes);
  }

  void copyTag() {
    const bool closes = startsWith("</");
    char quote = 0;
    while (quote || !startsWith(">")) {
      if (position_ == text_.size()) refuseTruncated(quote ? "quote" : ">");
      const char c = text_[position_];
      if (quote && c == '<') refuse("a value holds \"<\"; write &lt; or close the quote before it");
      if (quote && startsWith("&#")) {
        copyCharacterReference();
        continue;
      }
      if (c == quote) {
        quote = 0;
      } else if (!quote && (c == '"' || c == '\'')) {
        quote = c;
      }
      result_ += text_[position_++];
    }
    if (closes) {
      --depth_;
    } else if (result_.back() != '/' && ++depth_ > DeckLimits::depth) {
      refuse("lists are nested more than " + std::to_string(DeckLimits::depth) + " deep");
    }
    result_ += text_[position_++];
  }

  void copyCharacterReference() {
    const std::string_view reference = upTo(";");
    const bool isHex = startsWith("&#x");
    const char* end = reference.data() + reference.size();
    unsigned code = 0;
    const auto parsed =
        std::from_chars(reference.data() + (isHex ? 3 : 2), end, code, isHex ? 16 : 10);
    const std::string character = encodedCharacter(code);
    if (parsed.ptr != end || end == text_.data() + text_.size() || code == 0 || character.empty()) {
      refuse(inQuotes(reference) + " is not a character reference");
    }
    result_ += code < 128 ? "&#" + std::to_string(code) + ";" : character;
    position_ += reference.size() + 1;
  }

  std::string_view text_;
  std::size_t position_ = 0;
  int depth_ = 0;
  std::string result_;
};

XMLObject parseXml(const std::string& text) {
  const auto stream = Teuchos::rcp(new Teuchos::StringInputStream(XmlFilter(text).filtered()));
  try {
    return Teuchos::XMLParser(stream).parse();
  } catch (const std::runtime_error& error) {
    // Teuchos puts its source file and the failed test before the cause.
    const std::string_view message = error.what();
    const std::size_t cause = message.rfind("XML parse error");
    throw InvalidInput(std::string(trimmed(message.substr(cause == message.npos ? 0 : cause))));
  }
}

Teuchos::ParameterEntry readParameter(const XMLObject& element, const std::string& path) {
  if (element.numChildren() > 0) throw InvalidInput("a <Parameter> must end in \"/>\"");
  if (!element.hasAttribute("value")) throw InvalidInput("has no value=\"...\"");
  const std::string& value = element.getAttribute("value");
  if (!element.hasAttribute("type")) return naturalEntry(value);
  const std::string& type = element.getAttribute("type");
  try {
    return typedEntry(type, value);
  } catch (const InvalidInput&) {
    const bool isReal = folded(type) == "double" || folded(type) == "array(double)";
    if (!isReal || expressionsAt(path) == Takes::Nothing) throw;
    return Teuchos::ParameterEntry(value);
  }
}

void readList(const XMLObject& element, ParameterList& list, const std::string& path) {
  for (int i = 0; i < element.numChildren(); ++i) {
    const XMLObject& child = element.getChild(i);
    const std::string tag = folded(child.getTag());
    // Teuchos's writer appends this element.
    if (tag == "validators") continue;
    if (tag != "parameter" && tag != "parameterlist") {
      throw InvalidInput("unknown element " + inQuotes(keyPath(path, child.getTag())) + "; " +
                         suggestion(tag, {"Parameter", "ParameterList"}));
    }
    const std::string key =
        newKey(list, child.hasAttribute("name") ? child.getAttribute("name") : "", path);
    const std::string where = keyPath(path, key);
    if (tag == "parameter") {
      list.setEntry(key, locatedAt(where, [&] { return readParameter(child, where); }));
    } else if (child.hasAttribute("value")) {
      throw InvalidInput(where + ": a <ParameterList> has no value; give a <Parameter>");
    } else {
      readList(child, list.sublist(key), where);
    }
  }
}

}  // namespace

ParameterList parseXmlDeck(const std::string& text) {
  const XMLObject root = parseXml(text);
  if (root.isEmpty()) throw InvalidInput("the deck is empty");
  if (folded(root.getTag()) != "parameterlist") {
    throw InvalidInput("the root element is " + inQuotes(root.getTag()) +
                       "; a deck starts with <ParameterList>");
  }
  ParameterList deck;
  readList(root, deck, "");
  return deck;
}

}  // namespace TimeSchur::Details
