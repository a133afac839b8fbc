#pragma once

#include <string>

namespace TimeSchur::Details {

/// A text file's bytes as UTF-8 with "\n" line ends and no byte-order mark. Recognises UTF-8,
/// UTF-16 and UTF-32; other bytes are in the encoding that an XML declaration names, or else in
/// Windows-1252, which extends Latin-1. Throws InvalidInput if they are not text.
std::string decodedText(std::string bytes);

/// A Unicode character in UTF-8; empty if `code` is none.
std::string encodedCharacter(char32_t code);

}  // namespace TimeSchur::Details
