#pragma once

#include <string>
#include <vector>

#include "TimeSchur_Table.hpp"
#include "expressions/TimeSchur_InputShape.hpp"
#include "problems/TimeSchur_Problem.hpp"
#include "tables/TimeSchur_SharedClock.hpp"

namespace TimeSchur::Driver {

/// Defines the keys that tell a table's times and layout.
void defineTimeColumn(Details::ListBuilder table);

/// With the values of those keys.
TableFile tableFileOf(const Teuchos::ParameterList& table, const std::string& path,
                      const std::string& column);

/// Defines "Inputs" among the keys of "Problem".
void defineInputs(Details::ListBuilder problem);

/// The tables of a deck's "Inputs". Failures throw InvalidInput.
class Inputs {
 public:
  /// Collective.
  explicit Inputs(const ProblemSource& source);

  const std::vector<std::string>& names() const { return names_; }
  /// One for each name, and then their derivatives.
  const std::vector<Table>& tables() const { return tables_; }

  /// Of all dated files of the deck, if an input is one.
  const Details::SharedClock& clock() const { return clock_; }
  const std::vector<std::string>& warnings() const { return warnings_; }
  /// Refuses a span from `from` up to `to` that a table does not cover.
  void checkSpan(double from, double to) const;
  std::vector<Expressions::InputShape> shapes(double from, double to) const;

 private:
  Details::SharedClock clock_;
  std::vector<std::string> names_, warnings_;
  std::vector<Table> tables_;
};

}  // namespace TimeSchur::Driver
