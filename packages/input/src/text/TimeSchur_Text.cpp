#include "text/TimeSchur_Text.hpp"

#include <algorithm>
#include <numeric>

namespace TimeSchur::Details {
namespace {

constexpr std::string_view noBreakSpace = "\xC2\xA0";

bool isSpace(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

/// The bytes of the white-space character that `text` starts with; 0 if it starts with none.
std::size_t leadingSpace(std::string_view text) {
  if (!text.empty() && isSpace(text.front())) return 1;
  return text.substr(0, 2) == noBreakSpace ? 2 : 0;
}

/// Insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
std::size_t editDistance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> older(b.size() + 1), previous(older), row(older);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] =
          std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  while (const std::size_t bytes = leadingSpace(text)) text.remove_prefix(bytes);
  while (!text.empty()) {
    if (isSpace(text.back())) {
      text.remove_suffix(1);
    } else if (text.size() >= 2 && text.substr(text.size() - 2) == noBreakSpace) {
      text.remove_suffix(2);
    } else {
      break;
    }
  }
  return text;
}

std::string folded(std::string_view text) {
  std::string result;
  for (text = trimmed(text); !text.empty();) {
    const std::size_t space = leadingSpace(text);
    const char c = text.front();
    if (space == 0) {
      result += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    } else if (result.back() != ' ') {
      result += ' ';
    }
    text.remove_prefix(std::max<std::size_t>(space, 1));
  }
  return result;
}

std::vector<std::string_view> splitAt(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  while (true) {
    const std::size_t end = text.find(separator);
    pieces.push_back(trimmed(text.substr(0, end)));
    if (end == text.npos) return pieces;
    text.remove_prefix(end + 1);
  }
}

std::string inQuotes(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 72);
  // A cut inside a UTF-8 character would make the message invalid text.
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' '; }, ' ');
  return '"' + shown + (length < text.size() ? "...\"" : "\"");
}

std::string alternatives(const std::vector<std::string>& names) {
  std::string result;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i > 0) result += i + 1 < names.size() ? ", " : " or ";
    result += inQuotes(names[i]);
  }
  return result;
}

std::string keyPath(const std::string& list, std::string_view key) {
  return (list.empty() ? "" : list + '/') + std::string(key);
}

namespace {

/// Whether one has a word where the other has its opposite, which is no slip of the pen.
bool areOpposed(const std::string& a, const std::string& b) {
  const auto hasOnly = [](const std::string& name, const char* word, const char* other) {
    return name.find(word) != name.npos && name.find(other) == name.npos;
  };
  for (const auto& [one, other] : {std::pair{"min", "max"},
                                   {"initial", "final"},
                                   {"absolute", "relative"},
                                   {"explicit", "implicit"}}) {
    if ((hasOnly(a, one, other) && hasOnly(b, other, one)) ||
        (hasOnly(a, other, one) && hasOnly(b, one, other)))
      return true;
  }
  return false;
}

}  // namespace

std::optional<std::string> nearestName(std::string_view name,
                                       const std::vector<std::string>& candidates) {
  constexpr std::size_t longestCompared = 256;
  if (name.size() > longestCompared) return std::nullopt;
  const std::string given = folded(name);
  std::optional<std::string> nearest;
  std::size_t least = std::string::npos;
  for (const std::string& candidate : candidates) {
    const std::string known = folded(candidate.substr(0, longestCompared));
    const std::size_t distance = editDistance(given, known);
    const auto [shorter, longer] = std::minmax({given.size(), known.size()});
    const bool isPart =
        shorter >= 3 && (known.find(given) != known.npos || given.find(known) != given.npos);
    if (distance < least && !areOpposed(given, known) && (isPart || distance <= (longer + 1) / 3)) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string suggestion(std::string_view name, const std::vector<std::string>& candidates) {
  const auto nearest = nearestName(name, candidates);
  return nearest ? "did you mean " + inQuotes(*nearest) + "?" : "give " + alternatives(candidates);
}

}  // namespace TimeSchur::Details
