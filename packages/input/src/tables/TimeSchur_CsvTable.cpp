#include <algorithm>
#include <cmath>
#include <cstdint>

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
  if (names.empty() || anyTimestamp(first)) return;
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

/// An empty cell, or a mark or word in place of a reading, such as "NA", "." or "Ice".
bool isGap(std::string_view cell) {
  if (cell.substr(0, 1) == "#") return true;
  return std::none_of(cell.begin(), cell.end(), [](char c) { return c >= '0' && c <= '9'; }) &&
         folded(cell).find("inf") == std::string::npos;
}

/// The cells of the time in a row, and where its zone is.
class TimeCells {
 public:
  TimeCells(const CsvLayout& layout, const ColumnRequest& request)
      : first(layout.columns.timeColumn(request)),
        format(request.file.timeFormat),
        separator_(layout.separator) {
    const Record& row = layout.firstRow;
    if (request.file.timeStep > 0) return;
    // A format may span cells.
    std::replace(format.begin(), format.end(), separator_, ' ');
    for (width = 1; !format.empty() && !parseTimestamp(textOf(row), false, format); ++width) {
      if (first + width < row.cells.size()) continue;
      width = 1;
      break;
    }
    const auto clock = parseTimestamp(row.cell(first + width));
    if (format.empty() ? areDateAndClock(row.cell(first), row.cell(first + 1))
                       : clock && clock->date == Timestamp::Date::None)
      ++width;
    // "EST" may also flag an estimate, and a zone be a room, so the name or the place must agree.
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      const std::string name =
          i < layout.columns.names.size() ? folded(layout.columns.names[i]) : "";
      const std::string_view cell = row.cell(i);
      const bool isKnown = parseZone(cell) && (!numberIn(cell) || cell.size() == 5);
      const bool isAbbreviation = cell.size() > 2 && cell.size() < 5 && cell.back() == 'T';
      const auto has = [&](const char* word) { return name.find(word) != name.npos; };
      if (has("zone") || has("gmt") || has("utc")
              ? isKnown || isAbbreviation
              : i == first + width && isKnown && !numberIn(cell))
        zone_ = i;
    }
    for (const char* name :
         {"tz", "tz_cd", "timezone", "time zone", "time_zone", "utc offset", "utc_offset"}) {
      if (const auto found = layout.columns.called(name); !found.empty()) zone_ = found[0];
    }
  }

  std::string_view textOf(const Record& row) {
    if (width == 1 && format.empty()) return row.cell(first);
    joined_ = row.cell(first);
    for (std::size_t i = 1; i < width; ++i) joined_.append(" ").append(row.cell(first + i));
    if (!format.empty()) std::replace(joined_.begin(), joined_.end(), separator_, ' ');
    return joined_;
  }
  std::string_view zoneOf(const Record& row) const { return row.cell(zone_); }

  std::size_t first, width = 0;
  std::string format;

 private:
  char separator_;
  std::size_t zone_ = SIZE_MAX;
  std::string joined_;
};

/// Whether a comment is a row that someone has put a # before. Refuses one that may be a row as it
/// stands: with a name such as #1, or with the hashes of a spreadsheet's narrow column.
bool isStruckOut(const Record& comment, const CsvLayout& layout, const TimeCells& time,
                 std::size_t value) {
  const std::string_view line = trimmed(comment.text);
  const std::size_t hashes = line.find_first_not_of('#');
  Record row;
  if (hashes == 0 || hashes == line.npos ||
      !CsvRecords(line.substr(hashes), layout.separator).next(row))
    return false;
  if (hashes > 2 && layout.separator == ' ' && row.cells.size() + 1 == layout.columns.count)
    row.cells.insert(row.cells.begin(), "");
  const bool isHidden = hashes > 2 && row.cell(0).empty();
  const std::string_view when = row.cell(time.first);
  if (row.cells.size() > layout.columns.count || !numberIn(row.cell(value)) ||
      (layout.separator == ' ' && row.cells.size() < layout.columns.count) ||
      !(isHidden || time.width == 0 || numberIn(when) || anyTimestamp(when)))
    return false;
  if (!isHidden && (line[hashes] == ' ' || (time.first == 0 && time.width > 0) || value == 0))
    return true;
  refuseLine(
      comment.line,
      R"(it starts with # but has the shape of data; correct or remove it, or put "# " before it to leave it out)");
}

std::string labelOf(const Columns& columns, std::size_t i) {
  const bool hasName = i < columns.names.size() && !columns.names[i].empty();
  return "column " + (hasName ? inQuotes(columns.names[i]) : std::to_string(i + 1));
}

}  // namespace

TableRows parseCsvTable(std::string_view text, const ColumnRequest& request) {
  using Use = ColumnRequest::Use;
  const TableFile& file = request.file;
  const CsvLayout layout = layoutOf(text, request);
  const Record& first = layout.firstRow;
  checkWidth(first, layout);
  if (file.timeColumn.empty() && file.timeFormat.empty() && file.timeStep == 0)
    checkDefaultTime(layout);
  TimeCells time(layout, request);
  const std::size_t value = layout.columns.valueColumn(request, time.first, time.width);

  TableRows rows;
  TimeColumn times(time.format, request.use != Use::Measurements);
  NumberColumn numbers(labelOf(layout.columns, value));
  std::string word, struckOut;  // the first of each
  std::size_t line = 0, start = 0;
  for (; line < layout.headerLine; ++line) start = text.find('\n', start) + 1;
  CsvRecords records(text.substr(start), layout.separator, line + 1);
  Record row;
  for (bool isData = false; records.next(row); line = row.line) {
    if (isData && file.timeStep > 0 && row.line > line + 1)
      refuseLine(line + 1,
                 "it is empty, but with a Time Step each row counts; write NA or remove it");
    if (row.isComment && isStruckOut(row, layout, time, value) && struckOut.empty())
      struckOut = std::to_string(row.line);
    if (row.isComment || row.line < first.line) continue;
    isData = true;
    checkWidth(row, layout);
    if (time.width > 0) times.read(time.textOf(row), time.zoneOf(row), row.line);
    const std::string_view cell = row.cell(value);
    const bool isMissing = request.use != Use::Table && isGap(cell);
    if (isMissing && word.empty() && cell.size() > 1 && folded(cell) != "na" &&
        folded(cell) != "nan")
      word = inQuotes(cell) + " in line " + std::to_string(row.line);
    rows.values.push_back(isMissing ? NAN : numbers.read(cell, row.line));
    if (row.text.data() + row.text.size() == text.data() + text.size())
      rows.warnings.emplace_back("ends inside its last line, so it may have been cut short.");
  }
  NumberColumn::checkMarks({&times.numbers(), &numbers}, layout.separator);
  times.finish(rows);
  for (std::size_t k = 0; time.width == 0 && k < rows.values.size(); ++k)
    rows.times.push_back(file.timeStep * static_cast<double>(k));
  if (!word.empty())
    rows.warnings.push_back("has text that counts as a missing reading, such as " + word + ".");
  if (!struckOut.empty())
    rows.warnings.push_back("has rows that start with # and are left out, first in line " +
                            struckOut + ".");
  return rows;
}

}  // namespace TimeSchur::Details
