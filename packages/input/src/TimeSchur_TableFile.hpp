#pragma once

#include <Teuchos_Comm.hpp>
#include <string>

#include "TimeSchur_Table.hpp"

namespace TimeSchur {

/// One column of a CSV or NumPy file, as a function of time. A column is given by its name in the
/// header, or by its number from 1.
struct TableFile {
  std::string path;
  std::string column;      ///< If empty, the one that is not the time, in a file of two.
  std::string timeColumn;  ///< If empty, the first.
  /// Dates and clock times count in "seconds", "minutes", "hours" or "days".
  std::string timeUnit = "seconds";
  Table::Interpolation interpolation = Table::Interpolation::Linear;
  Table::Extrapolation extrapolation = Table::Extrapolation::None;
  std::string timeOrigin = {};  ///< The date of t = 0; if empty, that of the first row.
  // For a file that needs telling.
  int headerLine = -1;          ///< From 1; 0 if there is no header.
  std::string timeFormat = {};  ///< As strptime takes it.
  double timeStep = 0;          ///< Between rows that have no time column. The first is at t = 0.
};

/// Reads a table, plain or gzipped. The content tells the format, the separator, the decimal mark
/// and the encoding.
///
/// Collective over `comm`; rank 0 reads the file, and every rank gets all rows. Throws InvalidInput
/// on every rank, with the file, the line and the cause, for what is ambiguous, out of order,
/// missing or not a number.
Table readTable(const TableFile& file, const Teuchos::Comm<int>& comm);
}  // namespace TimeSchur
