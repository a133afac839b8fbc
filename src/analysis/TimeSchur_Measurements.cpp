#include "analysis/TimeSchur_Measurements.hpp"

#include <algorithm>

#include "TimeSchur_TableFile.hpp"
#include "lists/TimeSchur_Validation.hpp"
#include "problems/TimeSchur_Formulas.hpp"
#include "support/TimeSchur_Message.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Driver {
namespace {

using Details::Measurements;
using Values = std::vector<double>;

Details::TableRows readColumn(const Input& input, const std::string& column) {
  const Teuchos::ParameterList& fit = input.deck.sublist("Fit");
  const TableFile file = tableFileOf(fit, fit.get<std::string>("File"), column);
  return Details::locatedAt(file.path, [&] {
    Details::TableRows rows =
        Details::readRows({file, "", Details::ColumnRequest::Use::Measurements}, *input.comm);
    Details::SharedClock clock = input.problem.formulas->inputs().clock();
    clock.add(rows);
    clock.place(rows, file.timeUnit);
    for (std::size_t k = 0; k < rows.times.size(); ++k) {
      if (!std::isfinite(rows.times[k]) || std::isinf(rows.values[k]))
        throw InvalidInput(Details::text("row ", k + 1, " is not finite; give numbers"));
    }
    return rows;
  });
}

Values readWeights(const Input& input, const std::string& column, const Values& measured) {
  const Teuchos::ParameterList& list = input.deck.sublist("Fit").sublist("Weights");
  const std::string text = list.isParameter(column) ? list.get<std::string>(column) : "1";
  const std::optional<double> number = Details::tryParseReal(text);
  Values weights = number ? Values(measured.size(), *number) : readColumn(input, text).values;
  for (std::size_t row = 0; row < weights.size(); ++row) {
    if (!std::isnan(measured[row]) && !(weights[row] >= 0))
      throw InvalidInput(Details::text("the weight of row ", row + 1, " is missing or negative"));
  }
  return weights;
}

/// The rows that have a measurement, by time.
void keepUsedRows(Measurements& data) {
  std::vector<Index> rows;
  for (Index row = 0; row < static_cast<Index>(data.times.size()); ++row) {
    bool isUsed = false;
    for (std::size_t k = 0; k < data.values.size(); ++k) isUsed |= data.has(k, row);
    if (isUsed) rows.push_back(row);
  }
  std::stable_sort(rows.begin(), rows.end(),
                   [&](Index a, Index b) { return data.times[a] < data.times[b]; });
  const auto select = [&](Values& column) {
    Values kept(rows.size());
    std::transform(rows.begin(), rows.end(), kept.begin(), [&](Index row) { return column[row]; });
    column = kept;
  };
  select(data.times);
  std::for_each(data.values.begin(), data.values.end(), select);
  std::for_each(data.weights.begin(), data.weights.end(), select);
}

}  // namespace

Measurements readMeasurements(Input& input, const Solver& solver) {
  const Teuchos::ParameterList& fit = input.deck.sublist("Fit");
  Measurements data;
  std::vector<std::string> columns;
  for (const auto& item : fit.sublist("Observed")) {
    const std::string& column = columns.emplace_back(item.first);
    Details::TableRows rows = Details::locatedAt("Fit", [&] { return readColumn(input, column); });
    data.weights.push_back(Details::locatedAt(
        "Fit/Weights/" + column, [&] { return readWeights(input, column, rows.values); }));
    std::vector<std::string>& warnings = input.problem.warnings;
    for (const std::string& own : rows.warnings) {
      const std::string warning = "Fit: " + fit.get<std::string>("File") + ' ' + own;
      if (std::count(warnings.begin(), warnings.end(), warning) == 0) warnings.push_back(warning);
    }
    data.times = std::move(rows.times);
    data.values.push_back(std::move(rows.values));
  }
  for (const auto& item : fit.sublist("Weights")) {
    if (std::count(columns.begin(), columns.end(), item.first) > 0) continue;
    throw InvalidInput("Fit/Weights: " + Details::inQuotes(item.first) + " is not observed; " +
                       Details::suggestion(item.first, columns));
  }
  keepUsedRows(data);
  if (data.times.empty()) throw InvalidInput("Fit: the observed columns have no measurement");
  const double from = solver.getInitialTime(), to = solver.getFinalTime();
  if (data.times.front() < from || data.times.back() > to + 1e-15 * std::abs(to)) {
    throw InvalidInput(Details::text("Fit: the measurements run from ", data.times.front(), " to ",
                                     data.times.back(), ", but the time span from ", from, " to ",
                                     to, R"(; widen the span, or check the "Time Unit")"));
  }
  return data;
}

}  // namespace TimeSchur::Driver
