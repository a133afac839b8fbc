#pragma once

#include <string>
#include <vector>

#include "TimeSchur_Table.hpp"
#include "expressions/TimeSchur_InputShape.hpp"
#include "problems/TimeSchur_Problem.hpp"

namespace TimeSchur::Driver {

/// Defines "Time Column" and "Time Unit".
void defineTimeColumn(Details::ListBuilder table);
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

  /// Refuses a span from `from` up to `to` that a table does not cover.
  void checkSpan(double from, double to) const;
  std::vector<Expressions::InputShape> shapes(double from, double to) const;

 private:
  std::vector<std::string> names_;
  std::vector<Table> tables_;
};

}  // namespace TimeSchur::Driver
