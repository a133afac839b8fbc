#pragma once

#include <string>

namespace TimeSchur::Details {

/// A text file's bytes as UTF-8 with "\n" line ends and no byte-order mark. They are UTF-8, UTF-16
/// or UTF-32; or else in the encoding that an XML declaration names, or in Windows-1252, which
/// extends Latin-1. UTF-16 without a mark must start with Latin text. Throws InvalidInput if they
/// are not text.
std::string decodedText(std::string bytes);

}  // namespace TimeSchur::Details
