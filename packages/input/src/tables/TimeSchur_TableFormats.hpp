#pragma once

#include <string_view>
#include <vector>

#include "TimeSchur_TableFile.hpp"
#include "tables/TimeSchur_ColumnChoice.hpp"

// The readers behind readTable. They throw InvalidInput.

namespace TimeSchur::Details {

struct TableRows {
  std::vector<double> times;
  std::vector<double> values;
};

/// `text` is UTF-8 with "\n" line ends. Dates are counted in units of `unitSeconds`.
TableRows parseCsvTable(std::string_view text, const ColumnRequest& request, double unitSeconds);

/// As readTable() reads them, but a missing value is NaN. Collective.
TableRows readRowsWithGaps(const TableFile& file, const Teuchos::Comm<int>& comm);

bool isNpy(std::string_view bytes);
/// Leaves it to Table to check the numbers, by row.
TableRows parseNpyTable(std::string_view bytes, const ColumnRequest& request);

}  // namespace TimeSchur::Details
