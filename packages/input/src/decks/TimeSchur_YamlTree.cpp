#include "decks/TimeSchur_YamlTree.hpp"

#include <yaml.h>

#include <algorithm>
#include <map>
#include <optional>

#include "TimeSchur_InvalidInput.hpp"
#include "decks/TimeSchur_DeckFormats.hpp"

#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using Kind = YamlNode::Kind;

std::string toString(const yaml_char_t* text) {
  return text ? reinterpret_cast<const char*>(text) : "";
}

std::size_t weightOf(const YamlNode& node) {
  std::size_t weight = 16 + node.text.size();
  for (const YamlNode& child : node.children) weight += weightOf(child);
  return weight;
}

int heightOf(const YamlNode& node) {
  int height = 0;
  for (const YamlNode& child : node.children) height = std::max(height, heightOf(child));
  return node.isScalar() ? 0 : height + 1;
}

/// Builds the tree from libyaml's events, so that a limit stops the reading as soon as it is met.
class TreeReader {
 public:
  explicit TreeReader(const std::string& text) {
    if (!yaml_parser_initialize(&parser_)) throw std::bad_alloc();
    yaml_parser_set_input_string(&parser_, reinterpret_cast<const unsigned char*>(text.data()),
                                 text.size());
  }
  TreeReader(const TreeReader&) = delete;
  TreeReader& operator=(const TreeReader&) = delete;
  ~TreeReader() {
    yaml_event_delete(&event_);
    yaml_parser_delete(&parser_);
  }

  YamlNode document() {
    YamlNode root;
    while (next() != YAML_STREAM_END_EVENT) {
      if (event_.type != YAML_DOCUMENT_START_EVENT) continue;
      next();
      YamlNode content = node(1);
      if (content.isEmpty()) continue;
      if (!root.isEmpty()) refuse(content.line, "a second document starts; a deck is only one");
      root = std::move(content);
    }
    return root;
  }

 private:
  [[noreturn]] static void refuse(std::size_t line, const std::string& cause) {
    throw InvalidInput("line " + std::to_string(line) + ": " + cause);
  }

  int line() const { return static_cast<int>(event_.start_mark.line) + 1; }

  yaml_event_type_t next() {
    yaml_event_delete(&event_);
    if (yaml_parser_parse(&parser_, &event_)) return event_.type;
    if (!parser_.problem) throw std::bad_alloc();
    std::string cause = std::string("invalid YAML: ") + parser_.problem;
    if (parser_.error == YAML_READER_ERROR) throw InvalidInput(cause);
    if (parser_.context) {
      cause += std::string(" ") + parser_.context + " from line " +
               std::to_string(parser_.context_mark.line + 1);
    }
    refuse(parser_.problem_mark.line + 1,
           cause + "; indent with spaces, close brackets, and quote a value that holds \": \"");
  }

  void checkDepth(int depth) const {
    if (depth <= DeckLimits::depth) return;
    refuse(line(), "lists are nested more than " + std::to_string(DeckLimits::depth) + " deep");
  }

  /// The node that the current event starts.
  YamlNode node(int depth) {
    if (++nodes_ > DeckLimits::yamlNodes) {
      refuse(line(), "the deck has more than " + std::to_string(DeckLimits::yamlNodes) + " values");
    }
    if (event_.type == YAML_ALIAS_EVENT) return alias(depth);
    const std::string anchor =
        toString(event_.type == YAML_SCALAR_EVENT          ? event_.data.scalar.anchor
                 : event_.type == YAML_MAPPING_START_EVENT ? event_.data.mapping_start.anchor
                                                           : event_.data.sequence_start.anchor);
    YamlNode result = event_.type == YAML_SCALAR_EVENT ? scalar() : collection(depth);
    if (!anchor.empty()) {
      const bool isRepeatable = weightOf(result) <= DeckLimits::yamlAliasBytes;
      anchors_[anchor] = isRepeatable ? std::optional(result) : std::nullopt;
    }
    return result;
  }

  YamlNode alias(int depth) {
    const std::string name = toString(event_.data.alias.anchor);
    const auto anchor = anchors_.find(name);
    if (anchor == anchors_.end()) refuse(line(), "no finished anchor is called " + inQuotes(name));
    if (anchor->second) aliasBytes_ += weightOf(*anchor->second);
    if (!anchor->second || aliasBytes_ > DeckLimits::yamlAliasBytes) {
      refuse(line(), "aliases repeat more than the limit of " +
                         std::to_string(DeckLimits::yamlAliasBytes >> 20) + " MiB");
    }
    checkDepth(depth - 1 + heightOf(*anchor->second));
    YamlNode result = *anchor->second;
    result.isTight = false;
    return result;
  }

  YamlNode scalar() {
    const auto& data = event_.data.scalar;
    YamlNode result;
    result.line = line();
    result.text.assign(reinterpret_cast<const char*>(data.value), data.length);
    result.isTight = event_.start_mark.index == scalarEnd_ + 1;
    if (!result.text.empty()) scalarEnd_ = event_.end_mark.index;

    result.type = typeOf(toString(data.tag));
    if (result.type == "string" || (result.type.empty() && data.style != YAML_PLAIN_SCALAR_STYLE))
      result.kind = Kind::string;
    return result;
  }

  /// Teuchos's tags are these or YAML's own, with one mark or two.
  std::string typeOf(const std::string& tag) const {
    if (tag.empty() || tag == YAML_SEQ_TAG || tag == YAML_MAP_TAG) return {};
    std::string name = tag.substr(tag.find_last_of(":!") + 1);
    if (name == "bool" || name == "int" || name == "double" || name == "string") return name;
    if (name == "float" || name == "str") return name == "str" ? "string" : "double";
    refuse(line(), "unknown tag " + inQuotes(tag) + "; quote a value that starts with \"!\"");
  }

  YamlNode collection(int depth) {
    checkDepth(depth);
    const bool isMapping = event_.type == YAML_MAPPING_START_EVENT;
    YamlNode result;
    result.line = line();
    result.kind = isMapping ? Kind::mapping : Kind::sequence;
    result.isFlow = isMapping ? event_.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE
                              : event_.data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
    result.type = typeOf(toString(isMapping ? nullptr : event_.data.sequence_start.tag));
    while (next() != (isMapping ? YAML_MAPPING_END_EVENT : YAML_SEQUENCE_END_EVENT)) {
      result.children.push_back(node(depth + 1));
    }
    return result;
  }

  yaml_parser_t parser_{};
  yaml_event_t event_{};
  /// Without a node where it is too large to repeat.
  std::map<std::string, std::optional<YamlNode>> anchors_;
  std::size_t nodes_ = 0;
  std::size_t aliasBytes_ = 0;
  std::size_t scalarEnd_ = 0;
};

}  // namespace

YamlNode parseYaml(const std::string& text) { return TreeReader(text).document(); }

}  // namespace TimeSchur::Details
