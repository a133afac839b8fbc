#include "TimeSchur_TableFile.hpp"

#include "input/TimeSchur_Encoding.hpp"
#include "input/TimeSchur_SharedFile.hpp"
#include "input/TimeSchur_Text.hpp"
#include "input/tables/TimeSchur_TableFormats.hpp"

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

TableRows readRows(const TableFile& file, const std::string& name) {
  constexpr std::size_t mostBytes = std::size_t{8} << 30;
  const double unitSeconds = secondsIn(file.timeUnit);
  const ColumnRequest request{file.timeColumn, file.column, name};
  std::string bytes = readBytes(file.path, "table", mostBytes);
  if (isNpy(bytes)) return parseNpyTable(bytes, request);
  if (bytes.rfind("PK\3\4", 0) == 0 || bytes.rfind("\x1F\x8B", 0) == 0) {
    throw InvalidInput("the file is compressed, as .xlsx, .npz and .gz are; give CSV or .npy");
  }
  return parseCsvTable(decodedText(std::move(bytes)), request, unitSeconds);
}

}  // namespace

Table readTable(const TableFile& file, const Teuchos::Comm<int>& comm, const std::string& name) {
  return locatedAt(file.path.empty() ? "\"\"" : file.path, [&] {
    TableRows rows;
    onRankZero(comm, [&] { rows = readRows(file, name); });
    broadcast(comm, rows.times);
    broadcast(comm, rows.values);
    return Table(rows.times, rows.values, file.interpolation, file.extrapolation);
  });
}

}  // namespace Details

Table readTable(const TableFile& file, const Teuchos::Comm<int>& comm) {
  return Details::readTable(file, comm, "");
}

}  // namespace TimeSchur
