#include "TimeSchur_Deck.hpp"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "TimeSchur_InvalidInput.hpp"
#include "input/TimeSchur_DeckFormats.hpp"
#include "input/TimeSchur_Encoding.hpp"
#include "input/TimeSchur_Text.hpp"

namespace TimeSchur {
namespace {

/// Reads piece by piece, since a pipe has no size to ask for.
std::string readBytes(const std::string& path) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  std::string bytes;
  char piece[1 << 16];
  while (file && !std::feof(file.get()) && !std::ferror(file.get())) {
    bytes.append(piece, std::fread(piece, 1, sizeof piece, file.get()));
    if (bytes.size() > Details::DeckLimits::fileBytes) {
      throw InvalidInput("the deck is larger than the limit of " +
                         std::to_string(Details::DeckLimits::fileBytes >> 20) + " MiB");
    }
  }
  if (!file || std::ferror(file.get())) {
    const std::string reason = std::strerror(errno);
    throw InvalidInput("cannot read the deck: " + reason);
  }
  return bytes;
}

/// Rank 0's text, or rank 0's failure, on every rank.
std::string sharedText(const std::string& path, const Teuchos::Comm<int>& comm) {
  struct {
    std::size_t size = 0;
    bool failed = false;
  } header;
  std::string text;
  if (comm.getRank() == 0) {
    try {
      text = Details::decodedText(readBytes(path));
    } catch (const std::exception& error) {
      text = error.what();
      header.failed = true;
    }
    header.size = text.size();
  }
  comm.broadcast(0, sizeof header, reinterpret_cast<char*>(&header));
  text.resize(header.size);
  if (!text.empty()) comm.broadcast(0, static_cast<int>(text.size()), text.data());
  if (header.failed) throw InvalidInput(text);
  return text;
}

}  // namespace

Teuchos::ParameterList readDeck(const std::string& path, const Teuchos::Comm<int>& comm) {
  // Every rank parses the same text, so all reach the same list or the same error.
  return Details::locatedAt(path.empty() ? "\"\"" : path, [&] {
    const std::string text = sharedText(path, comm);
    const std::string_view content = Details::trimmed(text);
    if (content.empty()) throw InvalidInput("the deck is empty");
    return content.front() == '<' ? Details::parseXmlDeck(text) : Details::parseYamlDeck(text);
  });
}

}  // namespace TimeSchur
