#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace TimeSchur::Expressions {

struct Token {
  enum class Kind { End, Number, Name, Symbol };

  Kind kind = Kind::End;
  std::string_view text;  ///< A symbol has its plain spelling: "^" for "**", "-" for U+2212.
  std::size_t begin = 0;  ///< In bytes.
  std::size_t end = 0;

  bool is(std::string_view symbol) const { return kind == Kind::Symbol && text == symbol; }
};

inline bool isDigit(char c) { return c >= '0' && c <= '9'; }

/// The first token at or after the byte `from`. A character with no meaning is a symbol.
Token tokenAt(std::string_view expression, std::size_t from);

/// Whether `text` is a letter or '_' followed by more of them or digits. Letters need not be ASCII.
bool isName(std::string_view text);

/// `at character 3 of "2*x"`, for the byte `offset`. A long expression is shown from near there.
std::string placeIn(std::string_view expression, std::size_t offset);

}  // namespace TimeSchur::Expressions
