#include "tables/TimeSchur_Dates.hpp"

#include <algorithm>

namespace TimeSchur::Details {
namespace {

/// Each member consumes what it recognizes at the start of `rest`.
struct Scanner {
  std::string_view rest;

  /// One of the characters, or else 0.
  char oneOf(std::string_view characters) {
    for (const char c : characters) {
      if (rest.empty() || rest[0] != c) continue;
      rest.remove_prefix(1);
      return c;
    }
    return 0;
  }

  void spaces() {
    while (oneOf(" ")) continue;
  }

  /// The letters of `lowerCase`, in either case.
  bool word(std::string_view lowerCase) {
    if (rest.size() < lowerCase.size() ||
        !std::equal(lowerCase.begin(), lowerCase.end(), rest.begin(),
                    [](char wanted, char c) { return wanted == (c | ' '); })) {
      return false;
    }
    rest.remove_prefix(lowerCase.size());
    return true;
  }

  /// Up to `most` digits. Returns how many.
  int digits(int most, int& value) {
    int count = 0;
    for (value = 0; count < most && !rest.empty() && rest[0] >= '0' && rest[0] <= '9'; ++count) {
      value = 10 * value + (rest[0] - '0');
      rest.remove_prefix(1);
    }
    return count;
  }

  bool monthName(int& month) {
    constexpr std::string_view names[] = {"january",   "february", "march",    "april",
                                          "may",       "june",     "july",     "august",
                                          "september", "october",  "november", "december"};
    for (int i = 0; i < 12; ++i) {
      if (!word(names[i]) && !word(names[i].substr(0, 3))) continue;
      month = i + 1;
      return true;
    }
    return false;
  }
};

bool readDate(Scanner& text, Timestamp& stamp) {
  stamp.date = Timestamp::Date::Certain;
  const auto year = [&] { return text.digits(4, stamp.year) == 4; };
  int first = 0;
  const int length = text.digits(4, first);
  if (length == 0) {
    if (!text.monthName(stamp.month) || !text.oneOf(" ") || !text.digits(2, stamp.day))
      return false;
    text.oneOf(",");
    return text.oneOf(" ") && year();
  }
  const char mark = text.oneOf("-/. ");
  if (mark == 0 || length == 3) return false;
  const auto markAgain = [&] { return text.oneOf({&mark, 1}) != 0; };
  if (length == 4) {
    stamp.year = first;
    if (mark == ' ' || !text.digits(2, stamp.month)) return false;
    return (mark == '-' && text.rest.empty()) || (markAgain() && text.digits(2, stamp.day));
  }
  stamp.day = first;
  if (text.digits(2, stamp.month)) {
    stamp.date = Timestamp::Date::DayOrMonthFirst;
    return mark != ' ' && markAgain() && year();
  }
  return text.monthName(stamp.month) && markAgain() && year();
}

bool readZone(Scanner& text, Timestamp& stamp) {
  stamp.hasZone = text.word("z") || text.word("utc") || text.word("gmt");
  const char sign = text.oneOf("+-");
  if (sign == 0) return true;
  int hours = 0, minutes = 0;
  if (!text.digits(2, hours)) return false;
  text.oneOf(":");
  if (text.digits(2, minutes) == 1 || hours > 23 || minutes > 59) return false;
  stamp.hasZone = true;
  stamp.second -= (sign == '-' ? -60 : 60) * (60 * hours + minutes);
  return true;
}

bool readClock(Scanner& text, Timestamp& stamp) {
  int hour = 0, minute = 0, second = 0, fraction = 0;
  if (!text.digits(6, hour) || !text.oneOf(":") || text.digits(2, minute) != 2) return false;
  if (text.oneOf(":")) {
    if (text.digits(2, second) != 2) return false;
    if (text.oneOf(".,")) {
      int count = text.digits(9, fraction);
      if (count == 0) return false;
      for (; count < 9; ++count) fraction *= 10;
      for (int finer = 0; text.digits(9, finer);) continue;
    }
  }
  text.spaces();
  if (const bool isAfternoon = text.word("pm"); isAfternoon || text.word("am")) {
    if (hour > 12) return false;
    hour = hour % 12 + (isAfternoon ? 12 : 0);
    text.spaces();
  }
  // Without a date, the hours may be those of a stopwatch.
  if ((hour > 24 && stamp.date != Timestamp::Date::None) || minute > 59 || second > 60)
    return false;
  stamp.hasClock = true;
  stamp.second = 3600LL * hour + 60 * minute + second;
  stamp.nanosecond = fraction;
  return readZone(text, stamp);
}

}  // namespace

std::optional<long long> Timestamp::seconds(bool isMonthFirst) const {
  if (date == Date::None) return second;
  const bool swaps = isMonthFirst && date == Date::DayOrMonthFirst;
  const int m = swaps ? day : month, d = swaps ? month : day;
  constexpr int daysBefore[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
  const bool isLeap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
  if (m < 1 || m > 12 || d < 1 || d > daysBefore[m] - daysBefore[m - 1] + (isLeap && m == 2)) {
    return std::nullopt;
  }
  const int leapDays = (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400 + (isLeap && m > 2);
  return 86400 * (365LL * year + leapDays + daysBefore[m - 1] + d) + second;
}

std::optional<Timestamp> parseTimestamp(std::string_view text) {
  Timestamp stamp;
  Scanner scanner{text};
  if (readDate(scanner, stamp)) {
    if (scanner.rest.empty()) return stamp;
    scanner.oneOf(",");
    if (!scanner.oneOf("Tt ")) return std::nullopt;
    scanner.spaces();
  } else {
    stamp = {};
    scanner = {text};
  }
  if (!readClock(scanner, stamp) || !scanner.rest.empty()) return std::nullopt;
  return stamp;
}

bool areDateAndClock(std::string_view date, std::string_view clock) {
  const auto first = parseTimestamp(date), second = parseTimestamp(clock);
  return first && second && !first->hasClock && second->date == Timestamp::Date::None;
}

}  // namespace TimeSchur::Details
