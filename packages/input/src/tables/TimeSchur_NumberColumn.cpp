#include "tables/TimeSchur_NumberColumn.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "TimeSchur_InvalidInput.hpp"
#include "tables/TimeSchur_CsvRecords.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

std::optional<double> numberWithPoint(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc() && end == text.data() + text.size() && std::isfinite(value))
    return value;
  return tryParseReal(text);
}

std::optional<double> plainNumber(std::string_view cell) {
  const std::size_t comma = cell.find(',');
  if (comma == cell.npos) return numberWithPoint(cell);
  char copy[64];
  if (cell.size() > sizeof copy || comma + 1 == cell.size()) return tryParseReal(cell);
  cell.copy(copy, cell.size());
  copy[comma] = '.';
  return numberWithPoint({copy, cell.size()});
}

/// Thousands separators that allow one reading: 1,234.5, 1.234,5, 1'234 and no-break spaces.
std::optional<double> groupedNumber(std::string_view cell) {
  const std::size_t sign = cell.find_first_of("+-") == 0 ? 1 : 0;
  const std::size_t end = cell.find_first_not_of("0123456789", sign);
  if (end <= sign || end > sign + 3 || cell[sign] == '0') return std::nullopt;
  for (const std::string_view mark : {",", ".", "'", "\xC2\xA0", "\xE2\x80\xAF"}) {
    std::string digits(cell.substr(0, end));
    std::string_view rest = cell.substr(end);
    while (rest.size() >= mark.size() + 3 && rest.substr(0, mark.size()) == mark) {
      digits += rest.substr(mark.size(), 3);
      rest.remove_prefix(mark.size() + 3);
    }
    const bool isClear = rest.empty() ? mark != "," && mark != "."
                                      : rest.find_first_of(".,") == 0 && rest[0] != mark[0];
    if (digits.size() > end && isDigits(digits) && isClear) return plainNumber(digits.append(rest));
  }
  return std::nullopt;
}

}  // namespace

std::optional<double> numberIn(std::string_view cell) {
  const std::optional<double> value = plainNumber(cell);
  return value ? value : groupedNumber(cell);
}

double NumberColumn::read(std::string_view cell, std::size_t line) {
  if (cell.empty()) refuseLine(line, label_ + " is empty; fill it in or remove the row");
  const std::optional<double> value = numberIn(cell);
  if (!value) {
    return locatedAt("line " + std::to_string(line) + ": " + label_,
                     [&] { return parseReal(cell); });
  }
  const auto at =
      std::find_if(cell.rbegin(), cell.rend(), [](char c) { return c == '.' || c == ','; });
  if (at == cell.rend()) return *value;
  Mark& mark = *at == '.' ? point_ : comma_;
  if (mark.isDecimal && mark.doubtfulLine > 0) return *value;
  if (at - cell.rbegin() != 3 || !mayHaveThousands(cell)) {
    mark.isDecimal = true;
  } else if (mark.doubtfulLine == 0) {
    mark.doubtfulLine = line;
    mark.doubtfulCell = cell;
  }
  return *value;
}

void NumberColumn::checkMarks(const std::vector<const NumberColumn*>& columns, char separator) {
  bool hasPoints = false, hasCommas = false;
  for (const NumberColumn* column : columns) {
    hasPoints |= column->point_.isDecimal;
    hasCommas |= column->comma_.isDecimal;
  }
  // With no evidence, semicolons go with decimal commas and all else with points.
  if (!hasPoints && !hasCommas) (separator == ';' ? hasCommas : hasPoints) = true;
  for (const NumberColumn* column : columns) {
    const auto check = [&](const Mark& mark, const Mark& other, bool isUsual, const char* name) {
      if (mark.doubtfulLine == 0 || (isUsual && !other.isDecimal)) return;
      refuseLine(mark.doubtfulLine,
                 column->label_ + ": " + inQuotes(mark.doubtfulCell) + " is ambiguous: the " +
                     name +
                     " may mark thousands or decimals; save the file with commas between the "
                     "cells, decimal points and no thousands separators");
    };
    check(column->point_, column->comma_, hasPoints, "point");
    check(column->comma_, column->point_, hasCommas, "comma");
  }
}

}  // namespace TimeSchur::Details
