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
  /// Dates and clock times count from the first row in "seconds", "minutes", "hours" or "days".
  std::string timeUnit = "seconds";
  Table::Interpolation interpolation = Table::Interpolation::Linear;
  Table::Extrapolation extrapolation = Table::Extrapolation::None;
};

/// Reads a table, plain or gzipped. The content tells the format, the separator, the decimal mark
/// and the encoding.
///
/// Collective over `comm`; rank 0 reads the file, and every rank gets all rows. Throws InvalidInput
/// on every rank, with the file, the line and the cause, for what is ambiguous, out of order,
/// repeated or not a number.
Table readTable(const TableFile& file, const Teuchos::Comm<int>& comm);

namespace Details {

/// As above, but an empty `file.column` stands first for the column called `name`.
Table readTable(const TableFile& file, const Teuchos::Comm<int>& comm, const std::string& name);

}  // namespace Details
}  // namespace TimeSchur
