#include "output/TimeSchur_ConvergenceTable.hpp"

#include <iomanip>
#include <sstream>

namespace TimeSchur::Driver {
namespace {

constexpr std::size_t screenRows = 20;

void printRow(std::ostream& out, const Iterate& iterate) {
  std::ostringstream row;
  row << std::scientific << std::setprecision(2) << std::setw(8) << iterate.window + 1
      << std::setw(11) << iterate.iteration << std::setw(8) << (iterate.coarse ? "coarse" : "fine")
      << std::setw(11) << iterate.residual << std::setw(11) << iterate.update << '\n';
  out << row.str();
}

void printTable(std::ostream& out, const std::vector<Iterate>& rows, std::size_t maxRows) {
  out << "  window  iteration   model   residual     update\n";
  const std::size_t omitted = rows.size() > maxRows ? rows.size() - maxRows : 0;
  const std::size_t head = (rows.size() - omitted) / 2;
  for (std::size_t i = 0; i < head; ++i) printRow(out, rows[i]);
  if (omitted > 0) out << "     ...  (" << omitted << " more)\n";
  for (std::size_t i = head + omitted; i < rows.size(); ++i) printRow(out, rows[i]);
}

std::vector<Iterate> lastOfEachWindow(const std::vector<Iterate>& history) {
  std::vector<Iterate> last;
  for (std::size_t i = 0; i < history.size(); ++i)
    if (i + 1 == history.size() || history[i + 1].window != history[i].window)
      last.push_back(history[i]);
  return last;
}

}  // namespace

void printWholeHistory(std::ostream& out, const std::vector<Iterate>& history) {
  printTable(out, history, history.size());
}

void printShortHistory(std::ostream& out, const std::vector<Iterate>& history) {
  if (history.size() <= screenRows || history.front().window == history.back().window) {
    printTable(out, history, screenRows);
    return;
  }
  out << "  The last iterate of each window:\n";
  printTable(out, lastOfEachWindow(history), screenRows / 2);
}

}  // namespace TimeSchur::Driver
