#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace TimeSchur::Details {

/// The columns that the user asked for, by name or by number from 1. Any may be empty.
struct ColumnRequest {
  std::string time;
  std::string value;
  std::string defaultValue;  ///< Tried, as a name, if `value` is empty.
  bool allowsGaps = false;   ///< An empty value, "NA" or "NaN" is then read as NaN.
};

/// A file's columns, numbered from 0. The choices throw InvalidInput.
struct Columns {
  std::size_t count = 0;
  std::vector<std::string> names;  ///< Empty if there is no header.

  /// Those called `name`: exactly, or else in any case, or else before a unit as in "x [m]".
  std::vector<std::size_t> called(std::string_view name) const;

  std::size_t timeColumn(const ColumnRequest& request) const;
  /// The time takes up `timeWidth` columns from `time` on.
  std::size_t valueColumn(const ColumnRequest& request, std::size_t time,
                          std::size_t timeWidth) const;
};

}  // namespace TimeSchur::Details
