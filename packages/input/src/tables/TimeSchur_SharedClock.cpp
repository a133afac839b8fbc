#include "tables/TimeSchur_SharedClock.hpp"

#include <cmath>

#include "TimeSchur_InvalidInput.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using Date = Timestamp::Date;

double secondsIn(const std::string& unit) {
  const std::vector<std::string> names = {"seconds", "minutes", "hours", "days"};
  constexpr double seconds[] = {1, 60, 3600, 86400};
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (folded(unit) == names[i]) return seconds[i];
  }
  throw InvalidInput(inQuotes(unit) + " is not a Time Unit; " + suggestion(unit, names));
}

long long midnightOf(const Timestamp& stamp) {
  return stamp.second - (stamp.second % 86400 + 86400) % 86400;
}

}  // namespace

SharedClock::SharedClock(const std::string& origin)
    : zero_(parseTimestamp(origin)), isGiven_(!origin.empty()) {
  if (isGiven_ && (!zero_ || zero_->date == Date::DayOrMonthFirst))
    throw InvalidInput("the Time Origin " + inQuotes(origin) +
                       " is not a date such as 2020-12-31 23:59");
}

void SharedClock::add(const TableRows& rows) {
  if (!rows.start) return;
  const auto isEarlier = [](const Timestamp& a, const Timestamp& b) {
    return (a.date == Date::None) != (b.date == Date::None) ? b.date == Date::None
                                                            : a.nanosecondsSince(b) < 0;
  };
  if (!zero_ || (!isGiven_ && isEarlier(*rows.start, *zero_))) zero_ = rows.start;
}

void SharedClock::place(TableRows& rows, const std::string& unit) const {
  const double unitSeconds = secondsIn(unit);
  if (!rows.start || !zero_) return;
  Timestamp start = *rows.start;
  const bool lacksDate = start.date == Date::None && zero_->date != Date::None;
  if (lacksDate) {
    start.second += midnightOf(*zero_);
    if (!start.zone) start.zone = zero_->zone;
  }
  const double shift = start.nanosecondsSince(*zero_);
  const std::string other = isGiven_ ? "the Time Origin" : "the earliest dated file";
  if (start.date != Date::None && zero_->date == Date::None)
    throw InvalidInput("the file has dates, so give the Time Origin one too");
  if (shift != 0 && lacksDate && !isGiven_)
    throw InvalidInput(
        "the file has clock times alone, and another has dates; give a Time Origin, on whose day "
        "they then lie");
  if (shift != 0 && start.zone.has_value() != zero_->zone.has_value())
    throw InvalidInput("only one of this file and " + other + " has a time zone; give it to both");
  if ((start.date == Date::DayOrMonthFirst || zero_->date == Date::DayOrMonthFirst) &&
      midnightOf(start) != midnightOf(*zero_)) {
    throw InvalidInput("its distance from " + other +
                       " is ambiguous: the day or the month may come first; give the Time Format");
  }
  for (double& time : rows.times) time = (time + shift) / (1e9 * unitSeconds);
  rows.start.reset();
}

}  // namespace TimeSchur::Details
