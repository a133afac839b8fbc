#include "text/TimeSchur_Encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <optional>
#include <string_view>

#include "TimeSchur_InvalidInput.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using namespace std::string_view_literals;

/// Nothing if the encoding is unknown or the bytes are not valid in it.
std::optional<std::string> toUtf8(std::string_view bytes, const std::string& encoding) {
  const iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  char* in = const_cast<char*>(bytes.data());
  std::size_t inLeft = bytes.size();
  std::string text;
  text.reserve(bytes.size() + 1024);
  for (bool isFull = true; isFull;) {
    char piece[1 << 16];
    char* out = piece;
    std::size_t outLeft = sizeof piece;
    isFull = iconv(converter, &in, &inLeft, &out, &outLeft) == std::size_t(-1) && errno == E2BIG;
    text.append(piece, out);
  }
  iconv_close(converter);
  if (inLeft > 0) return std::nullopt;
  return text;
}

/// By the byte-order mark, or else by the zero bytes around an ASCII first character.
const char* wideEncoding(std::string_view bytes) {
  if (bytes.size() < 2) return nullptr;
  if (bytes.substr(0, 2) == "\0\0"sv) return "UTF-32BE";
  if (bytes.substr(2, 2) == "\0\0"sv) return "UTF-32LE";
  if (bytes.substr(0, 2) == "\xFE\xFF" || bytes[0] == '\0') return "UTF-16BE";
  if (bytes.substr(0, 2) == "\xFF\xFE" || bytes[1] == '\0') return "UTF-16LE";
  return nullptr;
}

std::string declaredEncoding(std::string_view bytes) {
  if (bytes.substr(0, 5) != "<?xml") return {};
  const std::string_view declaration = bytes.substr(0, bytes.find("?>"));
  const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == declaration.npos) return {};
  const std::string_view rest = declaration.substr(open + 1);
  return std::string(rest.substr(0, rest.find(declaration[open])));
}

std::string transcoded(std::string_view bytes) {
  if (const char* wide = wideEncoding(bytes)) {
    if (auto text = toUtf8(bytes, wide)) return std::move(*text);
    throw InvalidInput("the file is cut short or is not text; save it as UTF-8");
  }
  if (bytes.substr(0, 3) == "\xEF\xBB\xBF") bytes.remove_prefix(3);
  // Editors recode a file and leave its declaration, so the bytes come first.
  if (auto text = toUtf8(bytes, "UTF-8")) return std::move(*text);
  const std::string declared = declaredEncoding(bytes);
  const bool namesCodePage = !declared.empty() && folded(declared).rfind("utf", 0) != 0;
  const std::string encoding = namesCodePage ? declared : "WINDOWS-1252";
  if (auto text = toUtf8(bytes, encoding)) return std::move(*text);
  throw InvalidInput("the file is not text in UTF-8 or " + inQuotes(encoding) +
                     "; save it as UTF-8");
}

}  // namespace

std::string decodedText(std::string bytes) {
  // A table may be large, so ASCII is not copied and line ends are changed in place.
  const bool isAscii =
      std::all_of(bytes.begin(), bytes.end(), [](unsigned char c) { return c > 0 && c < 128; });
  std::string text = isAscii ? std::move(bytes) : transcoded(bytes);
  std::string_view rest = text;
  while (rest.substr(0, 3) == "\xEF\xBB\xBF") rest.remove_prefix(3);
  // DOS tools end a file with Ctrl-Z.
  if (!rest.empty() && rest.back() == '\x1A') rest.remove_suffix(1);
  char* end = text.data();
  char previous = 0;
  for (const char c : rest) {
    if (static_cast<unsigned char>(c) < ' ' && c != '\t' && c != '\n' && c != '\r') {
      throw InvalidInput("line " + std::to_string(1 + std::count(text.data(), end, '\n')) +
                         " holds a control character, so the file is not text");
    }
    if (c != '\n' || previous != '\r') *end++ = c == '\r' ? '\n' : c;
    previous = c;
  }
  text.resize(end - text.data());
  return text;
}

std::string encodedCharacter(char32_t code) {
  std::string bytes;
  for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(code >> shift);
  return toUtf8(bytes, "UTF-32LE").value_or("");
}

}  // namespace TimeSchur::Details
