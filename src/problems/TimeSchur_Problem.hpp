#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace Teuchos {
class ParameterList;
}
namespace TimeSchur::Details {
class ListBuilder;
class Propagator;
}  // namespace TimeSchur::Details

namespace TimeSchur::Driver {

/// An initial-value problem, ready for the solver.
struct Problem {
  std::string name;
  std::vector<std::string> variables;
  std::vector<double> initialState;
  std::shared_ptr<const Details::Propagator> propagator;
  /// The numbers of a model that has defaults for them, as used.
  std::vector<std::pair<std::string, double>> parameters = {};
};

/// Defines the keys of a deck's "Problem" list.
void defineProblem(Details::ListBuilder problem);

/// The problem that a validated "Problem" list describes. Throws InvalidInput.
Problem makeProblem(const Teuchos::ParameterList& problem);

}  // namespace TimeSchur::Driver
