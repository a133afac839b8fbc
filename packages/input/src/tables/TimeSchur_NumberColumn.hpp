#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace TimeSchur::Details {

/// A cell's finite number, with a point or a comma taken as the decimal mark.
std::optional<double> numberIn(std::string_view cell);

/// Reads a column's numbers. Whether "1,234" has decimals or thousands shows only in other cells,
/// so it notes how each mark was used.
class NumberColumn {
 public:
  /// `label` names the column in messages.
  explicit NumberColumn(std::string label) : label_(std::move(label)) {}

  /// Throws InvalidInput unless the cell is a finite number.
  double read(std::string_view cell, std::size_t line);

  /// Throws InvalidInput if a mark in one of a file's columns may have stood for thousands.
  static void checkMarks(const std::vector<const NumberColumn*>& columns, char separator);

 private:
  struct Mark {
    bool isDecimal = false;        // some cell, such as 0,5, allows no other reading
    std::size_t doubtfulLine = 0;  // of the first cell like 1,234
    std::string doubtfulCell;
  };

  std::string label_;
  Mark point_;
  Mark comma_;
};

}  // namespace TimeSchur::Details
