#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace TimeSchur::Details {

/// A date, a clock time or both.
struct Timestamp {
  enum class Date { None, Certain, DayOrMonthFirst };

  Date date = Date::None;
  bool hasClock = false;
  long long second = 0;  ///< Since 1970, or else since midnight, on its own clock.
  long long nanosecond = 0;
  std::optional<int> zone = std::nullopt;  ///< In seconds ahead of UTC.

  /// Whole ones leave a single rounding, so that 0.3 s becomes the double 0.3.
  double nanosecondsSince(const Timestamp& other) const {
    const long long seconds = second - zone.value_or(0) - (other.second - other.zone.value_or(0));
    return 1e9 * static_cast<double>(seconds) + static_cast<double>(nanosecond - other.nanosecond);
  }
};

/// Reads a date in a `format` of strptime, or else in one of the usual ones; then a clock time such
/// as 23:59, with optional seconds, their fraction, AM or PM and a zone. Either may stand alone.
std::optional<Timestamp> parseTimestamp(std::string_view text, bool isMonthFirst = false,
                                        const std::string& format = {});

/// The same with the day or the month first, whichever the calendar allows.
std::optional<Timestamp> anyTimestamp(std::string_view text);

/// Of "UTC", "+01:00", "EDT" and the like, in seconds ahead of UTC.
std::optional<int> parseZone(std::string_view text);

/// Whether the texts are a date alone and a clock time alone.
bool areDateAndClock(std::string_view date, std::string_view clock);

}  // namespace TimeSchur::Details
