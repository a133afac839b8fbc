#include "problems/TimeSchur_Inputs.hpp"

#include <cmath>

#include "TimeSchur_TableFile.hpp"
#include "lists/TimeSchur_ListBuilder.hpp"
#include "support/TimeSchur_Message.hpp"
#include "tables/TimeSchur_TableBounds.hpp"

namespace TimeSchur::Driver {

void defineTimeColumn(Details::ListBuilder table) {
  using Details::Keyword;
  table.text("Time Column", "", "A name in the header, or a number from 1; the first if empty.");
  table.choice("Time Unit", {"seconds", "minutes", "hours", "days"},
               "In which dates count from the Time Origin.");
  table.integer("Header Line", Keyword{"Automatic"}, {0, 1e9},
                "Its number from 1, or 0 if there is no header.");
  table.text("Time Format", "", "Of the dates, as strptime takes it; the usual ones if empty.");
  table.real("Time Step", Keyword{"Unset"}, Details::Range::positive(),
             "Between rows that have no time column. The first is at t = 0.");
}

TableFile tableFileOf(const Teuchos::ParameterList& table, const std::string& path,
                      const std::string& column) {
  TableFile file{path, column, table.get<std::string>("Time Column"),
                 table.get<std::string>("Time Unit")};
  if (table.isType<long long>("Header Line"))
    file.headerLine = static_cast<int>(table.get<long long>("Header Line"));
  file.timeFormat = table.get<std::string>("Time Format");
  if (table.isType<double>("Time Step")) file.timeStep = table.get<double>("Time Step");
  return file;
}

void defineInputs(Details::ListBuilder problem) {
  Details::ListBuilder input =
      problem.namedSublists("Inputs", "A table, whose NAME expressions use for its value at t.");
  input.text("File", "", "CSV or NumPy, relative to the deck.");
  input.text("Column", "",
             "A name in the header, or a number from 1. If empty, NAME or else the second of two.");
  defineTimeColumn(input);
  input.choice("Interpolation", {"Linear", "Previous", "Cubic"},
               "Previous holds each value until the next row. Cubic is a spline.");
  input.choice("Extrapolation", {"None", "Hold", "Periodic"},
               "With None, the table must cover the time span.");
}

Inputs::Inputs(const ProblemSource& source)
    : clock_(source.deck.sublist("Time Step Control").get<std::string>("Time Origin")) {
  using Interpolation = Table::Interpolation;
  using Extrapolation = Table::Extrapolation;
  using Use = Details::ColumnRequest::Use;
  const auto read = [&](const std::string& key, const Details::ColumnRequest& request) {
    if (request.file.path.empty())
      throw InvalidInput(key + R"(: has no "File"; give a CSV or NumPy file)");
    return Details::locatedAt(key + ": " + request.file.path, [&] {
      Details::TableRows rows = readRows(request, *source.comm);
      clock_.add(rows);
      return rows;
    });
  };
  std::vector<TableFile> files;
  std::vector<Details::TableRows> rows;
  for (const auto& item : source.problem().sublist("Inputs")) {
    const std::string& name = names_.emplace_back(item.first);
    const Teuchos::ParameterList& list = source.problem().sublist("Inputs").sublist(name);
    const auto &between = list.get<std::string>("Interpolation"),
               &beyond = list.get<std::string>("Extrapolation");
    TableFile& file = files.emplace_back(
        tableFileOf(list, source.inputPath(name), list.get<std::string>("Column")));
    file.interpolation = between == "Linear"  ? Interpolation::Linear
                         : between == "Cubic" ? Interpolation::Cubic
                                              : Interpolation::Previous;
    file.extrapolation = beyond == "None"   ? Extrapolation::None
                         : beyond == "Hold" ? Extrapolation::Hold
                                            : Extrapolation::Periodic;
    rows.push_back(read("Problem/Inputs/" + name, {file, name, Use::Input}));
  }
  // A fit's dates may be the earliest.
  const Teuchos::ParameterList &fit = source.deck.sublist("Fit"),
                               &observed = fit.sublist("Observed");
  if (clock_.isSet() && !rows.empty() && !source.fitPath.empty() && observed.numParams() > 0)
    read("Fit", {tableFileOf(fit, source.fitPath, observed.begin()->first), "", Use::Measurements});
  for (std::size_t k = 0; k < names_.size(); ++k) {
    const std::string place = "Problem/Inputs/" + names_[k] + ": " + files[k].path;
    Details::locatedAt(place, [&] {
      clock_.place(rows[k], files[k].timeUnit);
      tables_.push_back(tableOf(rows[k], files[k]));
    });
    for (const std::string& warning : rows[k].warnings)
      warnings_.push_back((place + ' ').append(warning));
  }
  for (std::size_t k = 0; k < names_.size(); ++k) tables_.push_back(Details::slopeOf(tables_[k]));
}

void Inputs::checkSpan(double from, double to) const {
  for (std::size_t k = 0; k < names_.size(); ++k) {
    const Table& table = tables_[k];
    if (!std::isnan(table(from) + table(to))) continue;
    std::string notes;
    for (const std::string& warning : warnings_) {
      if (warning.rfind("Problem/Inputs/" + names_[k] + ':', 0) == 0)
        notes.append(". ").append(warning, 0, warning.size() - 1);
    }
    throw InvalidInput(Details::text(
        "Problem/Inputs/", names_[k], ": the table runs from ", table.firstTime(), " to ",
        table.lastTime(), ", but the time span from ", from, " to ", to,
        R"(; shorten the span, check the "Time Unit" and "Time Origin", or set "Extrapolation")",
        notes));
  }
}

std::vector<Expressions::InputShape> Inputs::shapes(double from, double to) const {
  std::vector<Expressions::InputShape> all;
  all.reserve(names_.size());
  for (std::size_t k = 0; k < names_.size(); ++k) {
    const Table& table = tables_[k];
    all.push_back({table.switchTimes(from, to), table, [table](double begin, double end) {
                     const Details::TableBounds bounds = Details::boundsOver(table, begin, end);
                     return Expressions::Bounds{bounds.least, bounds.most, bounds.leastSlope,
                                                bounds.mostSlope};
                   }});
  }
  return all;
}

}  // namespace TimeSchur::Driver
