#include "tables/TimeSchur_TimeColumn.hpp"

#include "TimeSchur_InvalidInput.hpp"
#include "tables/TimeSchur_CsvRecords.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

void noteFault(std::string& fault, std::size_t line, std::string_view cell,
               const std::string& cause) {
  if (fault.empty())
    fault = "line " + std::to_string(line) + ": the time " + inQuotes(cell) + cause;
}

}  // namespace

void TimeColumn::add(Reading& reading, double time, std::string_view cell, std::size_t line) const {
  const std::vector<double>& times = reading.times;
  if (mustBeInOrder_ && !times.empty() && time < times.back())
    noteFault(reading.fault, line, cell, " is out of order; sort the rows by increasing time");
  if (mustBeInOrder_ && times.size() > 1 && time == times[times.size() - 2])
    noteFault(reading.fault, line, cell,
              " is repeated twice; give each time once, or twice for a jump");
  reading.times.push_back(time);
}

void TimeColumn::read(std::string_view cell, std::string_view zone, std::size_t line) {
  if (firstLine_ == 0) {
    firstLine_ = line;
    firstCell_ = cell;
    firstZone_ = zone;
    first_ = format_.empty() ? anyTimestamp(cell) : parseTimestamp(cell, false, format_);
    if (!first_ && !format_.empty())
      refuseLine(line, "the time " + inQuotes(cell) + " does not match the Time Format " +
                           inQuotes(format_));
    if (!first_ && !cell.empty() && !numberIn(cell)) {
      refuseLine(line, "the time " + inQuotes(cell) +
                           " is neither a number nor a date such as 2020-12-31 23:59:00; correct "
                           "it, or give the Time Column or the Time Format");
    }
  }
  if (!first_) return add(usual_, numbers_.read(cell, line), cell, line);
  addTimestamp(false, cell, zone, line);
  if (first_->date == Timestamp::Date::DayOrMonthFirst) addTimestamp(true, cell, zone, line);
}

void TimeColumn::addTimestamp(bool isMonthFirst, std::string_view cell, std::string_view zone,
                              std::size_t line) {
  Reading& reading = isMonthFirst ? monthFirst_ : usual_;
  if (reading.impossibleLine > 0) return;
  std::optional<Timestamp> stamp = parseTimestamp(cell, isMonthFirst, format_);
  if (!stamp || stamp->date != first_->date) {
    reading.impossibleLine = line;
    return noteFault(
        reading.fault, line, cell,
        " is not in the calendar, or is not written like the first, " + inQuotes(firstCell_));
  }
  if (!stamp->zone && !(zone.empty() && firstZone_.empty())) {
    stamp->zone = parseZone(zone);
    // An abbreviation that never changes is one offset, but a place may have daylight saving.
    if (!stamp->zone && (zone != firstZone_ || zone.find('/') != zone.npos))
      refuseLine(line, "the time zone " + inQuotes(zone) +
                           " is not known; give its offset, such as +01:00");
  }
  if (reading.times.empty()) reading.first = reading.earliest = *stamp;
  if (stamp->zone.has_value() != reading.first.zone.has_value()) {
    refuseLine(line, "only one of " + inQuotes(cell) + " and " + inQuotes(firstCell_) +
                         " has a known time zone; give it in all rows or in none");
  }
  if (stamp->nanosecondsSince(reading.earliest) < 0) reading.earliest = *stamp;
  add(reading, stamp->nanosecondsSince(reading.first), cell, line);
}

void TimeColumn::finish(TableRows& rows) {
  const bool hasTwoOrders = first_ && first_->date == Timestamp::Date::DayOrMonthFirst;
  const std::size_t own = usual_.impossibleLine, other = monthFirst_.impossibleLine;
  if (hasTwoOrders && own == 0 && other == 0 && usual_.times != monthFirst_.times) {
    refuseLine(firstLine_, "the dates from " + inQuotes(firstCell_) +
                               " on are ambiguous: the day or the month may come first; write "
                               "them as year-month-day, or give the Time Format");
  }
  // If both orders fail, the one that lasted longer names the faulty line.
  Reading& reading = hasTwoOrders && own > 0 && (other == 0 || other > own) ? monthFirst_ : usual_;
  if (!reading.fault.empty()) throw InvalidInput(reading.fault);
  rows.times = std::move(reading.times);
  if (!first_) return;
  for (double& time : rows.times) time += reading.first.nanosecondsSince(reading.earliest);
  rows.start = reading.earliest;
  if (hasTwoOrders && (own + other > 0 || usual_.earliest.second == monthFirst_.earliest.second))
    rows.start->date = Timestamp::Date::Certain;
}

}  // namespace TimeSchur::Details
