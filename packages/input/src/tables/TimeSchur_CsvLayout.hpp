#pragma once

#include <string_view>

#include "tables/TimeSchur_ColumnChoice.hpp"
#include "tables/TimeSchur_CsvRecords.hpp"

namespace TimeSchur::Details {

/// How a text table is written.
struct CsvLayout {
  char separator = ',';
  Columns columns;
  std::size_t headerLine = 0;
  Record firstRow;  ///< Of the data.
};

/// Infers the layout from the first records. The requested names tell the header from a title or
/// a row of units. Throws InvalidInput if there are no data.
CsvLayout layoutOf(std::string_view text, const ColumnRequest& request);

}  // namespace TimeSchur::Details
