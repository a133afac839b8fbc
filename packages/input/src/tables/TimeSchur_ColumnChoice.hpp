#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "TimeSchur_TableFile.hpp"

namespace TimeSchur::Details {

/// What the user asked of a file.
struct ColumnRequest {
  const TableFile& file;
  std::string defaultValue;  ///< Tried, as a name, if it has no column.
  /// An input allows missing readings, and measurements also times in any order.
  enum class Use { Table, Input, Measurements } use = Use::Table;

  const std::string& valueName() const { return file.column.empty() ? defaultValue : file.column; }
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
