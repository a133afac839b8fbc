#include "TimeSchur_TableFile.hpp"

#include <cmath>

#include "TimeSchur_InvalidInput.hpp"
#include "tables/TimeSchur_SharedClock.hpp"
#include "text/TimeSchur_Encoding.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_SharedFile.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur {
namespace Details {
namespace {

TableRows readOwnRows(const ColumnRequest& request) {
  constexpr std::size_t mostBytes = std::size_t{8} << 30;
  const TableFile& file = request.file;
  if (!(file.timeStep >= 0)) throw InvalidInput("the Time Step must be positive");
  if (file.timeStep > 0 && !(file.timeColumn + file.timeFormat).empty())
    throw InvalidInput(
        "a Time Step is for rows that have no time; remove it, or the Time Column and Time Format");
  std::string bytes = readBytes(file.path, "table", mostBytes);
  if (isNpy(bytes)) return parseNpyTable(bytes, request);
  if (bytes.rfind("PK\3\4", 0) == 0) {
    throw InvalidInput("the file is a compressed archive, as .xlsx and .npz are; give CSV or .npy");
  }
  return parseCsvTable(decodedText(std::move(bytes)), request);
}

}  // namespace

TableRows readRows(const ColumnRequest& request, const Teuchos::Comm<int>& comm) {
  TableRows rows;
  onRankZero(comm, [&] { rows = readOwnRows(request); });
  broadcast(comm, rows.times);
  broadcast(comm, rows.values);
  broadcastBytes(comm, &rows.start, sizeof rows.start);
  std::size_t warnings = rows.warnings.size();
  broadcastBytes(comm, &warnings, sizeof warnings);
  rows.warnings.resize(warnings);
  for (std::string& warning : rows.warnings) broadcast(comm, warning);
  return rows;
}

Table tableOf(TableRows& rows, const TableFile& file) {
  std::vector<double>&times = rows.times, &values = rows.values;
  const std::size_t count = times.size();
  std::size_t kept = 0, gaps = 0;
  double from = 0, to = 0;  // the longest gap
  for (std::size_t k = 0, last = 0; k < count; ++k) {
    if (std::isnan(values[k])) {
      if ((k == 0 || k + 1 == count) && file.extrapolation == Table::Extrapolation::Periodic)
        throw InvalidInput(
            "the first and last readings set the period, and one is missing; fill it in");
      continue;
    }
    if (kept > 0 && k > last + 1 && (++gaps == 1 || times[k] - times[kept - 1] > to - from))
      from = times[kept - 1], to = times[k];
    times[kept] = times[last = k];
    values[kept++] = values[k];
  }
  if (kept < 2 && kept < count)
    throw InvalidInput("the column has fewer than two numbers; give another Column");
  if (kept < count) {
    rows.warnings.push_back(
        "lacks " + std::to_string(count - kept) + " of its " + std::to_string(count) + " readings" +
        (gaps == 0 ? ", at its ends."
                   : ". They are bridged, and the longest gap is from t = " + formatReal(from) +
                         " to " + formatReal(to) + "."));
  }
  times.resize(kept), values.resize(kept);
  return {times, values, file.interpolation, file.extrapolation};
}

}  // namespace Details

Table readTable(const TableFile& file, const Teuchos::Comm<int>& comm) {
  return Details::locatedAt(file.path.empty() ? "\"\"" : file.path, [&] {
    Details::SharedClock clock(file.timeOrigin);
    Details::TableRows rows = Details::readRows({file, ""}, comm);
    clock.add(rows);
    clock.place(rows, file.timeUnit);
    return Table(rows.times, rows.values, file.interpolation, file.extrapolation);
  });
}

}  // namespace TimeSchur
