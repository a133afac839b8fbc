#include "text/TimeSchur_Encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <optional>
#include <pugixml.hpp>
#include <string_view>

#include "TimeSchur_InvalidInput.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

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

/// By the byte-order mark, or else by the zero bytes around an ASCII first character. Statistical
/// detectors misjudge short files: ICU takes a UTF-8 "m²" for ISO-8859-2.
std::string unicodeForm(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.size() < 2) return "UTF-8";
  if (bytes.substr(0, 2) == "\0\0"sv) return "UTF-32BE";
  if (bytes.substr(2, 2) == "\0\0"sv) return "UTF-32LE";
  if (bytes.substr(0, 2) == "\xFE\xFF" || bytes[0] == '\0') return "UTF-16BE";
  if (bytes.substr(0, 2) == "\xFF\xFE" || bytes[1] == '\0') return "UTF-16LE";
  return "UTF-8";
}

std::string codePage(std::string_view bytes) {
  pugi::xml_document head;
  head.load_buffer(bytes.data(), std::min<std::size_t>(bytes.size(), 1024), pugi::parse_declaration,
                   pugi::encoding_utf8);
  const std::string name = head.child("xml").attribute("encoding").value();
  return name.empty() || folded(name).rfind("utf", 0) == 0 ? "WINDOWS-1252" : name;
}

std::string transcoded(std::string_view bytes) {
  // Editors recode a file and leave its declaration, so the bytes come first.
  std::string encoding = unicodeForm(bytes);
  if (auto text = toUtf8(bytes, encoding)) return std::move(*text);
  if (encoding == "UTF-8") {
    if (bytes.substr(0, 3) == "\xEF\xBB\xBF") bytes.remove_prefix(3);
    encoding = codePage(bytes);
    if (auto text = toUtf8(bytes, encoding)) return std::move(*text);
  }
  throw InvalidInput("the file is cut short or is not text in " + inQuotes(encoding) +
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
                         " holds a control character, so the file is not text; save it as UTF-8");
    }
    if (c != '\n' || previous != '\r') *end++ = c == '\r' ? '\n' : c;
    previous = c;
  }
  text.resize(end - text.data());
  return text;
}

}  // namespace TimeSchur::Details
