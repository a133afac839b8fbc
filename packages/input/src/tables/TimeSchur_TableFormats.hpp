#pragma once

#include <string_view>
#include <vector>

#include "TimeSchur_TableFile.hpp"
#include "tables/TimeSchur_ColumnChoice.hpp"
#include "tables/TimeSchur_Dates.hpp"

// The readers behind readTable. They throw InvalidInput.

namespace TimeSchur::Details {

struct TableRows {
  std::vector<double> times;
  std::vector<double> values;  ///< NaN where a reading is missing.
  /// The earliest date, from which the times count in nanoseconds until a SharedClock places them.
  std::optional<Timestamp> start = std::nullopt;
  std::vector<std::string> warnings = {};
};

/// `text` is UTF-8 with "\n" line ends.
TableRows parseCsvTable(std::string_view text, const ColumnRequest& request);

bool isNpy(std::string_view bytes);

/// Leaves it to Table to check the numbers, by row.
TableRows parseNpyTable(std::string_view bytes, const ColumnRequest& request);

/// Of any format. Collective.
TableRows readRows(const ColumnRequest& request, const Teuchos::Comm<int>& comm);

/// Of `rows` that have been placed. It bridges missing readings, and adds a warning of that.
Table tableOf(TableRows& rows, const TableFile& file);

}  // namespace TimeSchur::Details
