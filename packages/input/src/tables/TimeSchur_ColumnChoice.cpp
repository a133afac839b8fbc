#include "tables/TimeSchur_ColumnChoice.hpp"

#include <algorithm>

#include "TimeSchur_InvalidInput.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

/// The end of a message about a column that was not found.
std::string advice(const Columns& columns, std::string_view name) {
  constexpr std::size_t mostListed = 20;
  const std::string numbers = "give a number from 1 to " + std::to_string(columns.count);
  if (columns.names.empty()) return "the file has no header, so " + numbers;
  if (columns.names.size() > mostListed && !nearestName(name, columns.names)) {
    return numbers + ", or a name in the header";
  }
  return suggestion(name, columns.names);
}

std::size_t find(const Columns& columns, const std::string& name) {
  const std::vector<std::size_t> found = columns.called(name);
  if (found.size() == 1) return found[0];
  if (found.size() > 1) {
    throw InvalidInput("columns " + std::to_string(found[0] + 1) + " and " +
                       std::to_string(found[1] + 1) + " are both called " + inQuotes(name) +
                       "; give the number of one");
  }
  if (isDigits(trimmed(name))) {
    const long long number = parseInteger(name);
    if (number >= 1 && static_cast<std::size_t>(number) <= columns.count) return number - 1;
    throw InvalidInput("there is no column " + name + "; they are numbered from 1 to " +
                       std::to_string(columns.count));
  }
  throw InvalidInput("there is no column " + inQuotes(name) + "; " + advice(columns, name));
}

}  // namespace

std::vector<std::size_t> Columns::called(std::string_view name) const {
  if (name.empty()) return {};
  std::vector<std::size_t> exact, anyCase, withUnit;
  const std::string wanted = folded(name);
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] == name) exact.push_back(i);
    if (folded(names[i]) == wanted) anyCase.push_back(i);
    if (folded(names[i].substr(0, names[i].find_first_of("(["))) == wanted) withUnit.push_back(i);
  }
  return !exact.empty() ? exact : !anyCase.empty() ? anyCase : withUnit;
}

std::size_t Columns::timeColumn(const ColumnRequest& request) const {
  const std::string& name = request.file.timeColumn;
  if (count < 2 && request.file.timeStep == 0)
    throw InvalidInput("a table needs two columns, a time and a value, or else a Time Step");
  return name.empty() ? 0 : find(*this, name);
}

std::size_t Columns::valueColumn(const ColumnRequest& request, std::size_t time,
                                 std::size_t timeWidth) const {
  const auto isTime = [&](std::size_t i) { return i >= time && i < time + timeWidth; };
  const std::string& name = request.valueName();
  if (request.file.column.empty()) {
    // An input called T must not take the time column t for itself.
    const std::vector<std::size_t> found = called(name);
    const bool isNamed = std::any_of(found.begin(), found.end(),
                                     [&](std::size_t i) { return !isTime(i) || names[i] == name; });
    if (!isNamed && count == timeWidth + 1) return time == 0 ? timeWidth : 0;
    if (!isNamed) {
      throw InvalidInput("the Column must be given, as there are " + std::to_string(count) +
                         (name.empty() ? "" : " and none is called " + inQuotes(name)) + "; " +
                         advice(*this, name));
    }
  }
  const std::size_t column = find(*this, name);
  if (isTime(column)) {
    throw InvalidInput("the column " + inQuotes(name) +
                       " is also the time; give another Column or Time Column");
  }
  return column;
}

}  // namespace TimeSchur::Details
