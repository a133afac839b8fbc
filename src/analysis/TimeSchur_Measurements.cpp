#include "analysis/TimeSchur_Measurements.hpp"

#include <algorithm>

#include "TimeSchur_TableFile.hpp"
#include "lists/TimeSchur_Validation.hpp"
#include "support/TimeSchur_Message.hpp"
#include "tables/TimeSchur_TableFormats.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Driver {
namespace {

using Details::Measurements;
using Values = std::vector<double>;

Details::TableRows readColumn(const Input& input, const std::string& column) {
  const Teuchos::ParameterList& fit = input.deck.sublist("Fit");
  return Details::readRowsWithGaps(
      {fit.get<std::string>("File"), column, fit.get<std::string>("Time Column"),
       fit.get<std::string>("Time Unit")},
      *input.comm);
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

void dropEmptyRows(Measurements& data) {
  std::size_t kept = 0;
  for (std::size_t row = 0; row < data.times.size(); ++row) {
    bool isUsed = false;
    for (std::size_t k = 0; k < data.values.size(); ++k) {
      isUsed |= data.has(k, static_cast<Index>(row));
      data.values[k][kept] = data.values[k][row];
      data.weights[k][kept] = data.weights[k][row];
    }
    if (isUsed) data.times[kept++] = data.times[row];
  }
  data.times.resize(kept);
}

}  // namespace

Measurements readMeasurements(const Input& input, const Solver& solver) {
  const Teuchos::ParameterList& fit = input.deck.sublist("Fit");
  Measurements data;
  std::vector<std::string> columns;
  for (const auto& item : fit.sublist("Observed")) {
    const std::string& column = columns.emplace_back(item.first);
    Details::TableRows rows = Details::locatedAt("Fit", [&] { return readColumn(input, column); });
    data.weights.push_back(Details::locatedAt(
        "Fit/Weights/" + column, [&] { return readWeights(input, column, rows.values); }));
    data.times = std::move(rows.times);
    data.values.push_back(std::move(rows.values));
  }
  for (const auto& item : fit.sublist("Weights")) {
    if (std::count(columns.begin(), columns.end(), item.first) > 0) continue;
    throw InvalidInput("Fit/Weights: " + Details::inQuotes(item.first) + " is not observed; " +
                       Details::suggestion(item.first, columns));
  }
  dropEmptyRows(data);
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
