#include "problems/TimeSchur_Inputs.hpp"

#include <cmath>

#include "TimeSchur_TableFile.hpp"
#include "lists/TimeSchur_ListBuilder.hpp"
#include "support/TimeSchur_Message.hpp"
#include "tables/TimeSchur_TableBounds.hpp"

namespace TimeSchur::Driver {

void defineTimeColumn(Details::ListBuilder table) {
  table.text("Time Column", "", "A name in the header, or a number from 1; the first if empty.");
  table.choice("Time Unit", {"seconds", "minutes", "hours", "days"},
               "In which dates count from the first row.");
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

Inputs::Inputs(const ProblemSource& source) {
  using Interpolation = Table::Interpolation;
  using Extrapolation = Table::Extrapolation;
  for (const auto& item : source.problem().sublist("Inputs")) {
    const std::string& name = names_.emplace_back(item.first);
    const auto value = [&](const char* key) {
      return source.problem().sublist("Inputs").sublist(name).get<std::string>(key);
    };
    const std::string between = value("Interpolation"), beyond = value("Extrapolation");
    const TableFile file{source.inputPath(name),
                         value("Column"),
                         value("Time Column"),
                         value("Time Unit"),
                         between == "Linear"  ? Interpolation::Linear
                         : between == "Cubic" ? Interpolation::Cubic
                                              : Interpolation::Previous,
                         beyond == "None"   ? Extrapolation::None
                         : beyond == "Hold" ? Extrapolation::Hold
                                            : Extrapolation::Periodic};
    tables_.push_back(Details::locatedAt("Problem/Inputs/" + name, [&] {
      if (file.path.empty()) throw InvalidInput("has no \"File\"; give a CSV or NumPy file");
      return Details::readTable(file, *source.comm, name);
    }));
  }
  for (std::size_t k = 0; k < names_.size(); ++k) tables_.push_back(Details::slopeOf(tables_[k]));
}

void Inputs::checkSpan(double from, double to) const {
  for (std::size_t k = 0; k < names_.size(); ++k) {
    const Table& table = tables_[k];
    if (!std::isnan(table(from) + table(to))) continue;
    throw InvalidInput(
        Details::text("Problem/Inputs/", names_[k], ": the table runs from ", table.firstTime(),
                      " to ", table.lastTime(), ", but the time span from ", from, " to ", to,
                      R"(; shorten the span, check the "Time Unit", or set "Extrapolation")"));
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
