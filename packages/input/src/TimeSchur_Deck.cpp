#include "TimeSchur_Deck.hpp"

#include "TimeSchur_InvalidInput.hpp"
#include "decks/TimeSchur_DeckFormats.hpp"
#include "text/TimeSchur_Encoding.hpp"
#include "text/TimeSchur_SharedFile.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur {

Teuchos::ParameterList readDeck(const std::string& path, const Teuchos::Comm<int>& comm) {
  // Every rank parses the same text, so all reach the same list or the same error.
  return Details::locatedAt(path.empty() ? "\"\"" : path, [&] {
    std::string text;
    Details::onRankZero(comm, [&] {
      text = Details::decodedText(Details::readBytes(path, "deck", Details::DeckLimits::fileBytes));
    });
    Details::broadcast(comm, text);
    const std::string_view content = Details::trimmed(text);
    if (content.empty()) throw InvalidInput("the deck is empty");
    return content.front() == '<' ? Details::parseXmlDeck(text) : Details::parseYamlDeck(text);
  });
}

}  // namespace TimeSchur
