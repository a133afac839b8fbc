#include "tables/TimeSchur_TimeColumn.hpp"

#include "tables/TimeSchur_CsvRecords.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {

void TimeColumn::Reading::noteFault(std::size_t line, std::string_view cell, const char* cause) {
  if (faultLine > 0) return;
  faultLine = line;
  fault = "the time " + inQuotes(cell) + cause;
}

void TimeColumn::Reading::add(double time, std::string_view cell, std::size_t line) {
  if (!times.empty() && time <= times.back()) {
    noteFault(line, cell,
              time == times.back() ? " is repeated; give each time once"
                                   : " is out of order; sort the rows by increasing time");
  }
  times.push_back(time);
}

void TimeColumn::read(std::string_view cell, std::size_t line) {
  if (firstLine_ == 0) {
    firstLine_ = line;
    firstCell_ = cell;
    first_ = parseTimestamp(cell);
    if (!first_ && !cell.empty() && !numberIn(cell)) {
      refuseLine(line, "the time " + inQuotes(cell) +
                           " is neither a number nor a date such as 2020-12-31 23:59:00; correct "
                           "it, or give another Time Column");
    }
  }
  if (first_) {
    readTimestamp(cell, line);
  } else {
    usual_.add(numbers_.read(cell, line), cell, line);
  }
}

void TimeColumn::readTimestamp(std::string_view cell, std::size_t line) {
  const std::optional<Timestamp> stamp = parseTimestamp(cell);
  if (!stamp || stamp->date != first_->date) {
    refuseLine(line, "the time " + inQuotes(cell) +
                         " is not a date or clock time like the first, " + inQuotes(firstCell_));
  }
  if (stamp->hasZone != first_->hasZone) {
    refuseLine(line, "only one of " + inQuotes(cell) + " and " + inQuotes(firstCell_) +
                         " has a time zone; give it in all rows or in none");
  }
  addTimestamp(*stamp, false, cell, line);
  if (stamp->date == Timestamp::Date::DayOrMonthFirst) addTimestamp(*stamp, true, cell, line);
}

void TimeColumn::addTimestamp(const Timestamp& stamp, bool isMonthFirst, std::string_view cell,
                              std::size_t line) {
  Reading& reading = isMonthFirst ? monthFirst_ : usual_;
  if (reading.impossibleLine > 0) return;
  const std::optional<long long> seconds = stamp.seconds(isMonthFirst);
  if (!seconds) {
    reading.impossibleLine = line;
    reading.noteFault(line, cell, " is not in the calendar, or has its day and month swapped");
    return;
  }
  if (reading.times.empty()) reading.origin = *seconds;
  // Whole nanoseconds leave one rounding, so that 0.3 s after the first row is the double 0.3.
  const double nanoseconds = 1e9 * static_cast<double>(*seconds - reading.origin) +
                             static_cast<double>(stamp.nanosecond - first_->nanosecond);
  reading.add(nanoseconds / (1e9 * unitSeconds_), cell, line);
}

std::vector<double> TimeColumn::finish() {
  Reading* reading = &usual_;
  if (first_ && first_->date == Timestamp::Date::DayOrMonthFirst) {
    if (usual_.impossibleLine > 0) {
      // If both orders fail, the one that lasted longer names the faulty line.
      const std::size_t other = monthFirst_.impossibleLine;
      if (other == 0 || other > usual_.impossibleLine) reading = &monthFirst_;
    } else if (monthFirst_.impossibleLine == 0 && usual_.times != monthFirst_.times) {
      refuseLine(firstLine_, "the dates from " + inQuotes(firstCell_) +
                                 " on are ambiguous: the day or the month may come first; write "
                                 "them as year-month-day");
    }
  }
  if (reading->faultLine > 0) refuseLine(reading->faultLine, reading->fault);
  return std::move(reading->times);
}

}  // namespace TimeSchur::Details
