#include <algorithm>
#include <cmath>

#include "TimeSchur_InvalidInput.hpp"
#include "tables/TimeSchur_CsvLayout.hpp"
#include "tables/TimeSchur_TableFormats.hpp"
#include "tables/TimeSchur_TimeColumn.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

/// A cell too many, or between blanks one too few, moves the others to wrong columns.
void checkWidth(const Record& row, const CsvLayout& layout) {
  const std::size_t cells = row.cells.size(), columns = layout.columns.count;
  if (cells == columns || (cells < columns && layout.separator != ' ')) return;
  refuseLine(row.line, "the row has " + std::to_string(cells) + " cells, but the table has " +
                           std::to_string(columns) + " columns; " +
                           (cells < columns ? "fill in the missing ones"
                                            : "name every column, and quote a cell that holds the "
                                              "separator"));
}

/// The time is in the first column by default, but not if the header speaks against it.
void checkDefaultTime(const CsvLayout& layout) {
  const std::vector<std::string>& names = layout.columns.names;
  const std::string_view first = layout.firstRow.cell(0);
  if (names.empty() || parseTimestamp(first)) return;
  // pandas and R write row numbers as a first column with no name.
  if (names.size() > 2 && names[0].empty() && (first == "0" || first == "1")) {
    refuseLine(layout.firstRow.line,
               "the first column has no name and may hold row numbers; give the Time Column");
  }
  const auto time = std::find_if(names.begin(), names.end(), [](const std::string& name) {
    return name == "t" || folded(name) == "time";
  });
  if (time == names.end() || time == names.begin() || folded(names[0]).find("time") == 0) return;
  throw InvalidInput("the first column is " + inQuotes(names[0]) + " and another is " +
                     inQuotes(*time) + "; give the Time Column");
}

bool isGap(std::string_view cell) {
  return cell.size() <= 3 && (cell.empty() || folded(cell) == "na" || folded(cell) == "nan");
}

std::string labelOf(const Columns& columns, std::size_t i) {
  const bool hasName = i < columns.names.size() && !columns.names[i].empty();
  return "column " + (hasName ? inQuotes(columns.names[i]) : std::to_string(i + 1));
}

}  // namespace

TableRows parseCsvTable(std::string_view text, const ColumnRequest& request, double unitSeconds) {
  const CsvLayout layout = layoutOf(text, request);
  const Record& first = layout.firstRow;
  checkWidth(first, layout);
  if (request.time.empty()) checkDefaultTime(layout);
  const std::size_t time = layout.columns.timeColumn(request);
  const bool hasClockColumn = areDateAndClock(first.cell(time), first.cell(time + 1));
  const std::size_t value = layout.columns.valueColumn(request, time, hasClockColumn ? 2 : 1);

  TimeColumn times(unitSeconds);
  NumberColumn numbers(labelOf(layout.columns, value));
  std::vector<double> values;
  CsvRecords records(text.substr(first.text.data() - text.data()), layout.separator, first.line);
  std::string joined;
  for (Record row; records.next(row);) {
    if (row.isComment) continue;
    checkWidth(row, layout);
    if (hasClockColumn) joined.assign(row.cell(time)).append(" ").append(row.cell(time + 1));
    times.read(hasClockColumn ? joined : row.cell(time), row.line);
    const std::string_view cell = row.cell(value);
    values.push_back(request.allowsGaps && isGap(cell) ? NAN : numbers.read(cell, row.line));
  }
  NumberColumn::checkMarks({&times.numbers(), &numbers}, layout.separator);
  return {times.finish(), std::move(values)};
}

}  // namespace TimeSchur::Details
