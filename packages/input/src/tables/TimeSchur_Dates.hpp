#pragma once

#include <optional>
#include <string_view>

namespace TimeSchur::Details {

/// A date, a clock time or both, as written.
struct Timestamp {
  enum class Date { None, Certain, DayOrMonthFirst };

  Date date = Date::None;
  int year = 0;
  int month = 1;  ///< For DayOrMonthFirst, as if the day came first.
  int day = 1;
  bool hasClock = false;
  bool hasZone = false;
  long long second = 0;  ///< Of the day, less the zone's offset.
  long long nanosecond = 0;

  /// Whole seconds from a fixed day, or nothing if the calendar has no such date.
  std::optional<long long> seconds(bool isMonthFirst) const;
};

/// Reads 2020-12-31, 2020/12/31, 2020-12, 31.12.2020, 31/12/2020, 31-Dec-2020 or Dec 31, 2020, then
/// "T" or a space and a clock time; or either alone. A clock time is 23:59, with optional seconds,
/// their fraction, AM or PM, and Z, UTC or an offset.
std::optional<Timestamp> parseTimestamp(std::string_view text);

/// Whether the texts are a date alone and a clock time alone.
bool areDateAndClock(std::string_view date, std::string_view clock);

}  // namespace TimeSchur::Details
