#include "text/TimeSchur_MatrixText.hpp"

#include <cmath>

#include "TimeSchur_InvalidInput.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

double numberOrFraction(const std::string& item) {
  const std::vector<std::string_view> parts = splitAt(item, '/');
  const double value =
      parts.size() == 2 ? parseReal(parts[0]) / parseReal(parts[1]) : parseReal(item);
  if (!std::isfinite(value)) throw InvalidInput(inQuotes(item) + " is not finite");
  return value;
}

}  // namespace

std::vector<std::string_view> rowsOf(std::string_view matrix) {
  std::vector<std::string_view> rows = splitAt(matrix, ';');
  if (!rows.empty() && rows.back().empty()) rows.pop_back();
  return rows;
}

std::vector<double> parseRow(std::string_view row) {
  if (row.find('/') == std::string_view::npos) return parseReals(row);
  std::vector<double> numbers;
  for (const std::string& item : parseTexts(row)) numbers.push_back(numberOrFraction(item));
  return numbers;
}

}  // namespace TimeSchur::Details
