#include "TimeSchur_TableFile.hpp"

#include <cmath>

#include "tables/TimeSchur_TableFormats.hpp"
#include "text/TimeSchur_Encoding.hpp"
#include "text/TimeSchur_SharedFile.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur {
namespace Details {
namespace {

double secondsIn(const std::string& unit) {
  const std::vector<std::string> names = {"seconds", "minutes", "hours", "days"};
  constexpr double seconds[] = {1, 60, 3600, 86400};
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (folded(unit) == names[i]) return seconds[i];
  }
  throw InvalidInput(inQuotes(unit) + " is not a Time Unit; " + suggestion(unit, names));
}

TableRows readRows(const TableFile& file, const ColumnRequest& request) {
  constexpr std::size_t mostBytes = std::size_t{8} << 30;
  const double unitSeconds = secondsIn(file.timeUnit);

  std::string bytes = readBytes(file.path, "table", mostBytes);
  if (isNpy(bytes)) return parseNpyTable(bytes, request);
  if (bytes.rfind("PK\3\4", 0) == 0) {
    throw InvalidInput("the file is a compressed archive, as .xlsx and .npz are; give CSV or .npy");
  }
  return parseCsvTable(decodedText(std::move(bytes)), request, unitSeconds);
}

TableRows sharedRows(const TableFile& file, const ColumnRequest& request,
                     const Teuchos::Comm<int>& comm) {
  TableRows rows;
  onRankZero(comm, [&] { rows = readRows(file, request); });
  broadcast(comm, rows.times);
  broadcast(comm, rows.values);
  return rows;
}

}  // namespace

Table readTable(const TableFile& file, const Teuchos::Comm<int>& comm, const std::string& name) {
  return locatedAt(file.path.empty() ? "\"\"" : file.path, [&] {
    const TableRows rows = sharedRows(file, {file.timeColumn, file.column, name}, comm);
    return Table(rows.times, rows.values, file.interpolation, file.extrapolation);
  });
}

TableRows readRowsWithGaps(const TableFile& file, const Teuchos::Comm<int>& comm) {
  return locatedAt(file.path, [&] {
    TableRows rows = sharedRows(file, {file.timeColumn, file.column, "", true}, comm);
    for (std::size_t k = 0; k < rows.times.size(); ++k) {
      const bool follows = k == 0 || rows.times[k] > rows.times[k - 1];
      if (follows && std::isfinite(rows.times[k]) && !std::isinf(rows.values[k])) continue;
      throw InvalidInput("row " + std::to_string(k + 1) +
                         " is not finite or out of order; give numbers, by increasing time");
    }
    return rows;
  });
}

}  // namespace Details

Table readTable(const TableFile& file, const Teuchos::Comm<int>& comm) {
  return Details::readTable(file, comm, "");
}

}  // namespace TimeSchur
