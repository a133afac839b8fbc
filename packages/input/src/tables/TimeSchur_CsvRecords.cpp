#include "tables/TimeSchur_CsvRecords.hpp"

#include <algorithm>

#include "TimeSchur_InvalidInput.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

bool isComment(std::string_view line) {
  if (line.empty()) return false;
  if (line[0] != '#') return line[0] == '%' || line.substr(0, 2) == "//";
  // A spreadsheet's error stands in a row of data, which must not vanish.
  for (const std::string_view error : {"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?"}) {
    if (line.substr(0, error.size()) == error) return false;
  }
  return true;
}

/// trimmed(), with a short cut for the cells that need none.
std::string_view bare(std::string_view cell) {
  const auto isVisible = [](char c) { return c > ' ' && c <= '~'; };
  return cell.empty() || (isVisible(cell.front()) && isVisible(cell.back())) ? cell : trimmed(cell);
}

}  // namespace

bool CsvRecords::endsCell(char c) const {
  return c == separator_ || c == '\n' || (separator_ == ' ' && c == '\t');
}

std::size_t CsvRecords::skipBlanks(std::size_t from) const {
  const char tab = separator_ == '\t' ? ' ' : '\t';
  while (from < rest_.size() && (rest_[from] == ' ' || rest_[from] == tab)) ++from;
  return from;
}

/// A quote that is not closed at the end of a cell is ordinary text.
bool CsvRecords::takeQuoted(std::string_view& cell) {
  if (rest_.empty() || rest_[0] != '"') return false;
  std::size_t close = rest_.find('"', 1);
  while (close != rest_.npos && rest_.substr(close, 2) == "\"\"")
    close = rest_.find('"', close + 2);
  if (close == rest_.npos) return false;
  const std::size_t end = separator_ == ' ' ? close + 1 : skipBlanks(close + 1);
  if (end < rest_.size() && !endsCell(rest_[end])) return false;
  cell = rest_.substr(1, close - 1);
  line_ += std::count(cell.begin(), cell.end(), '\n');
  rest_.remove_prefix(end);
  return true;
}

void CsvRecords::takeCells(std::vector<std::string_view>& cells) {
  for (bool isLast = false; !isLast;) {
    rest_.remove_prefix(skipBlanks(0));
    std::string_view cell;
    if (!takeQuoted(cell)) {
      std::size_t end = 0;
      while (end < rest_.size() && !endsCell(rest_[end])) ++end;
      cell = rest_.substr(0, end);
      rest_.remove_prefix(end);
    }
    if (separator_ == ' ' && !cells.empty() && (cell == "AM" || cell == "PM")) {
      const char* clock = cells.back().data();
      cells.back() = std::string_view(clock, cell.data() + cell.size() - clock);
    } else {
      cells.push_back(bare(cell));
    }
    isLast = rest_.empty() || rest_[0] == '\n';
    if (!rest_.empty()) rest_.remove_prefix(1);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

bool CsvRecords::next(Record& record) {
  while (!rest_.empty()) {
    record.line = line_++;
    record.text = rest_.substr(0, rest_.find('\n'));
    record.isComment = isComment(record.text.substr(skipBlanks(0)));
    record.cells.clear();
    if (record.isComment) {
      rest_.remove_prefix(std::min(record.text.size() + 1, rest_.size()));
      return true;
    }
    takeCells(record.cells);
    if (!record.cells.empty()) return true;
  }
  return false;
}

void refuseLine(std::size_t line, const std::string& cause) {
  throw InvalidInput("line " + std::to_string(line) + ": " + cause);
}

}  // namespace TimeSchur::Details
