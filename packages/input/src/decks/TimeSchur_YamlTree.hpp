#pragma once

#include <string>
#include <vector>

namespace TimeSchur::Details {

/// A piece of a YAML document, with aliases expanded and the text of scalars untouched.
struct YamlNode {
  /// A plain scalar has no quotes and no string tag, so its look decides its type.
  enum class Kind : char { plain, string, sequence, mapping };

  Kind kind = Kind::plain;
  /// Written between brackets or braces.
  bool isFlow = false;
  /// A scalar that starts one character after the previous one, as the 2 of [1,2] does.
  bool isTight = false;
  int line = 0;
  std::string text;
  /// From a tag such as !!double: the type of a scalar or of a list's items, as XML names it.
  std::string type;
  /// In a mapping, keys and values take turns.
  std::vector<YamlNode> children;

  bool isScalar() const { return kind == Kind::plain || kind == Kind::string; }
  bool isEmpty() const { return kind == Kind::plain && text.empty(); }
};

/// The one document in `text`, within DeckLimits. Throws InvalidInput naming the line.
YamlNode parseYaml(const std::string& text);

}  // namespace TimeSchur::Details
