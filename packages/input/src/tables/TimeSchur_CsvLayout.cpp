#include "tables/TimeSchur_CsvLayout.hpp"

#include <algorithm>

#include "TimeSchur_InvalidInput.hpp"
#include "tables/TimeSchur_Dates.hpp"
#include "tables/TimeSchur_NumberColumn.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using Records = std::vector<Record>;
using Names = std::vector<std::string>;

bool isDatum(std::string_view cell) { return numberIn(cell) || anyTimestamp(cell); }

std::size_t dataIn(const Record& record) {
  return std::count_if(record.cells.begin(), record.cells.end(), isDatum);
}

/// The first records, which must reach into the data.
Records sampleOf(std::string_view text, char separator, std::size_t firstLine = 1) {
  constexpr std::size_t mostRows = 1000, mostRecords = 100000;
  Records sample;
  CsvRecords records(text, separator, firstLine);
  std::size_t rows = 0;
  for (Record record; rows < mostRows && sample.size() < mostRecords && records.next(record);) {
    sample.push_back(record);
    rows += !record.isComment;
  }
  return sample;
}

/// How much a record speaks for the separator that split it.
std::size_t scoreOf(const Record& record, char separator, const std::string& timeFormat) {
  const auto isTold = [&](std::string_view cell) {
    return parseTimestamp(cell, false, timeFormat);
  };
  if (!timeFormat.empty() && record.cells.size() > 1 &&
      std::any_of(record.cells.begin(), record.cells.end(), isTold))
    return 6;
  const std::size_t data = record.cells.size() < 2 ? 0 : dataIn(record);
  if (data < 2) return data;
  if (data == record.cells.size() || (separator != ',' && separator != ' ')) return 5;
  // Splitting "0,5 1,5" at its decimal commas leaves "5 1".
  const auto joinsNumbers = [](std::string_view cell) {
    return cell.find(' ') != cell.npos && isDigits(cell.substr(0, 1)) && !isDatum(cell);
  };
  return std::any_of(record.cells.begin(), record.cells.end(), joinsNumbers) ? 3 : 4;
}

/// Excel's "sep=;" line, or else the separator that makes the most rows of numbers and dates.
char separatorOf(std::string_view text, const std::string& timeFormat) {
  const std::size_t quote = text.substr(0, 1) == "\"" ? 1 : 0;
  if (text.size() > quote + 4 && folded(text.substr(quote, 4)) == "sep=" &&
      text[quote + 4] != '\n') {
    return text[quote + 4];
  }
  char best = ',';
  std::size_t bestScore = 0;
  // Commas and spaces also occur within cells, so they lose a tie.
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    std::size_t score = 0;
    for (const Record& record : sampleOf(text, separator))
      score += scoreOf(record, separator, timeFormat);
    if (score > bestScore) {
      bestScore = score;
      best = separator;
    }
  }
  return best;
}

/// The first column that is nearly as rich in numbers and dates as any.
std::size_t keyColumn(const Records& sample) {
  std::vector<std::size_t> counts(1);
  for (const Record& record : sample) {
    counts.resize(std::max(counts.size(), record.cells.size()));
    for (std::size_t i = 0; i < record.cells.size(); ++i) counts[i] += isDatum(record.cells[i]);
  }
  const std::size_t most = *std::max_element(counts.begin(), counts.end());
  return std::find_if(counts.begin(), counts.end(), [&](std::size_t n) { return 2 * n >= most; }) -
         counts.begin();
}

/// Where the data start. Faulty rows at their top count as data, to be refused and not skipped.
std::size_t firstRowOf(const Records& sample) {
  const std::size_t key = keyColumn(sample);
  const auto isRow = [&](const Record& record, std::size_t data) {
    return isDatum(record.cell(key)) && dataIn(record) >= data;
  };
  // A title may have numbers, but a wider header and a row then follow it.
  const auto isTitle = [&](Records::const_iterator at) {
    return sample.end() - at > 2 && at[1].cells.size() > at->cells.size() && dataIn(at[1]) == 0 &&
           at[2].cells.size() > at->cells.size() && isRow(at[2], 2);
  };
  const auto firstWith = [&](std::size_t data) {
    auto at = sample.begin();
    while (at != sample.end() && (!isRow(*at, data) || isTitle(at))) ++at;
    return at;
  };
  auto first = firstWith(2);
  if (first == sample.end()) first = firstWith(1);
  if (first == sample.end()) throw InvalidInput("the file has no rows of numbers");

  const std::size_t width = first->cells.size();
  const auto firstHeader = std::find_if(sample.begin(), first, [&](const Record& record) {
    return record.cells.size() >= width && dataIn(record) == 0;
  });
  for (auto above = first; above != sample.begin();) {
    if ((--above)->isComment) continue;
    const std::string_view cell = above->cell(key);
    const bool startsWithDigit = !cell.empty() && cell[0] >= '0' && cell[0] <= '9';
    const bool fitsUnderHeader = above > firstHeader && above->cells.size() == width;
    if (dataIn(*above) == 0 || !(isDatum(cell) || startsWithDigit || fitsUnderHeader)) break;
    first = above;
  }
  return first - sample.begin();
}

/// Names between blanks: "t (s)" is one, and so is "wind speed" if wider gaps set it off.
Names spacedNames(const Record& header, const Record& row) {
  Names words, phrases;
  const char* end = nullptr;
  for (const std::string_view cell : header.cells) {
    const bool isUnit = end != nullptr && cell.find_first_of("([") == 0;
    const bool isClose = end != nullptr && cell.data() == end + 1 && *end == ' ';
    (isUnit ? words.back().append(" ") : words.emplace_back()).append(cell);
    (isClose ? phrases.back().append(" ") : phrases.emplace_back()).append(cell);
    end = cell.data() + cell.size();
  }
  for (Names names : {words, phrases}) {
    // One name may stand for a date and its clock time.
    for (std::size_t i = 1; i <= names.size() && names.size() < row.cells.size(); ++i) {
      if (areDateAndClock(row.cell(i - 1), row.cell(i))) names.emplace(names.begin() + i);
    }
    if (names.size() == row.cells.size()) return names;
  }
  return {};
}

/// The names that `record` would give the columns; none if it cannot be their header.
Names namesIn(Record record, const CsvLayout& layout) {
  const char separator = layout.separator;
  const bool isComment = record.isComment;
  if (isComment) {
    // NumPy and gnuplot write the header as a comment.
    const std::size_t start = std::min(record.text.find_first_not_of("#%/ "), record.text.size());
    if (!CsvRecords(record.text.substr(start), separator).next(record)) return {};
  }
  if (separator == ' ') return spacedNames(record, layout.firstRow);
  if (record.cells.size() < std::min<std::size_t>(layout.columns.count, 2) ||
      (isComment && record.cells.size() != layout.columns.count))
    return {};
  Names names;
  for (const std::string_view cell : record.cells) {
    std::string& name = names.emplace_back(cell);
    for (std::size_t at = 0; (at = name.find("\"\"", at)) != name.npos;) name.erase(++at, 1);
  }
  return names;
}

/// The last line above the data that has a requested name. Failing that, the line that is most
/// like a header: no comment, as wide as the data, and with the name nearest to the request.
void findHeader(const Records& above, const ColumnRequest& request, CsvLayout& layout) {
  // The number of a column may also stand in a preamble.
  const auto asName = [&](const std::string& name) {
    const auto number = isDigits(name) ? numberIn(name) : std::nullopt;
    return number && *number <= static_cast<double>(layout.columns.count) ? "" : name;
  };
  const std::string wanted = asName(request.valueName()), time = asName(request.file.timeColumn);
  int bestRank = 0;
  for (const Record& record : above) {
    const Columns candidate{0, namesIn(record, layout)};
    if (candidate.names.empty()) continue;
    const bool hasName = !candidate.called(wanted).empty() || !candidate.called(time).empty();
    const bool isWide = candidate.names.size() >= layout.columns.count;
    const bool isNear = nearestName(wanted, candidate.names).has_value();
    const int rank = 8 * hasName + 4 * !record.isComment + 2 * isWide + isNear;
    if (rank < bestRank) continue;
    bestRank = rank;
    layout.columns.names = candidate.names;
    layout.headerLine = record.line;
  }
}

}  // namespace

CsvLayout layoutOf(std::string_view text, const ColumnRequest& request) {
  CsvLayout layout;
  const int told = request.file.headerLine;
  std::string_view header;
  for (int line = 0; line < told; ++line) {
    header = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(header.size() + 1, text.size()));
  }
  layout.separator = separatorOf(text, request.file.timeFormat);
  Records sample = sampleOf(text, layout.separator, std::max(told, 0) + 1);
  std::size_t first = firstRowOf(sample);
  if (told == 0) {
    first = std::find_if(sample.begin(), sample.end(),
                         [](const Record& row) { return !row.isComment; }) -
            sample.begin();
  }
  layout.firstRow = sample[first];
  // Empty cells at the end of the first row are columns if later rows fill them.
  const std::string_view line = layout.firstRow.text;
  const std::size_t room =
      layout.separator == ' ' ? 0 : 1 + std::count(line.begin(), line.end(), layout.separator);
  std::size_t width = layout.firstRow.cells.size();
  for (std::size_t i = first + 1; i < sample.size(); ++i) {
    width = std::max(width, std::min(room, sample[i].cells.size()));
  }
  sample.resize(first);
  layout.columns.count = width;
  if (told < 0) findHeader(sample, request, layout);
  if (Record record; told > 0 && CsvRecords(header, layout.separator).next(record)) {
    layout.columns.names = namesIn(record, layout);
    layout.columns.names.resize(std::max(layout.columns.names.size(), width));
  }
  if (told > 0) layout.headerLine = told;
  if (!layout.columns.names.empty()) layout.columns.count = layout.columns.names.size();
  return layout;
}

}  // namespace TimeSchur::Details
