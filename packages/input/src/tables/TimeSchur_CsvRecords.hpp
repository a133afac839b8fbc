#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace TimeSchur::Details {

/// One row of a file: a line, or several if a quoted cell holds line ends.
struct Record {
  std::size_t line = 0;
  std::string_view text;                ///< Of its first line.
  bool isComment = false;               ///< It starts with #, % or //, and has no cells.
  std::vector<std::string_view> cells;  ///< Trimmed, unquoted, and less the empty ones at the end.

  std::string_view cell(std::size_t i) const { return i < cells.size() ? cells[i] : ""; }
};

/// Splits a text, which must outlive the records. The separator ' ' stands for any run of blanks.
class CsvRecords {
 public:
  CsvRecords(std::string_view text, char separator, std::size_t firstLine = 1)
      : rest_(text), separator_(separator), line_(firstLine) {}

  /// Reads the next record that is not empty; false at the end.
  bool next(Record& record);

 private:
  bool endsCell(char c) const;
  std::size_t skipBlanks(std::size_t from) const;
  bool takeQuoted(std::string_view& cell);
  void takeCells(std::vector<std::string_view>& cells);

  std::string_view rest_;
  char separator_;
  std::size_t line_;
};

/// Throws InvalidInput with "line <line>: <cause>".
[[noreturn]] void refuseLine(std::size_t line, const std::string& cause);

}  // namespace TimeSchur::Details
