#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "TimeSchur_Solver.hpp"
#include "TimeSchur_SpaceTimeComm.hpp"

namespace Thyra {
template <class Scalar>
class ModelEvaluator;
}

namespace TimeSchur::Details {
class ListBuilder;

}  // namespace TimeSchur::Details

namespace TimeSchur::Driver {

class Formulas;
class Inputs;

/// A measured quantity beside the model's expression for it. NaN is no measurement.
struct Observed {
  std::string name;
  std::function<double(double t, const double* state)> model;
  std::vector<double> times, values;
};

struct SparseSystem {
  SpaceTimeComm comms;
  Teuchos::RCP<const Thyra::ModelEvaluator<double>> model;
};

/// An initial-value problem, ready for the solver.
struct Problem {
  std::string name;
  std::vector<std::string> variables;
  std::vector<double> initialState;
  std::shared_ptr<const Details::Propagator> propagator;
  /// The numbers of a model that has defaults for them, as used.
  std::vector<std::pair<std::string, double>> parameters = {};

  /// Those of the model, the events and the outputs.
  std::shared_ptr<Formulas> formulas = nullptr;
  std::vector<Event> events = {};
  std::vector<std::string> outputNames = {};
  std::function<void(double t, const double* state, double* outputs)> evaluateOutputs = nullptr;

  /// Of a compiled model, as a deck would give them.
  std::vector<std::string> rightHandSides = {};
  std::vector<Observed> observed = {};  ///< By a fit.

  bool writesState = true;  ///< Or else the trajectory and the plot have the outputs alone.
  std::vector<std::string> warnings = {};  ///< About the input.

  // A sparse problem has these in place of a propagator.
  std::optional<SparseSystem> sparse = std::nullopt;
  std::optional<std::vector<double>> ownInitialState = std::nullopt;  ///< This rank's entries.
  /// From a rank's entries to the whole state. Collective.
  std::function<std::vector<double>(const std::vector<double>&)> joinInSpace = nullptr;

  /// Collective. Throws InvalidInput.
  std::unique_ptr<Solver> makeSolver(const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
                                     const Teuchos::ParameterList& solverParameters) const;
  /// `result` with its whole final state. Collective.
  Result joined(Result result) const;
  /// The columns of the trajectory after the time.
  std::vector<std::string> columns() const;
  /// Their values at a point: `state` itself, or `row` once it is filled in.
  const double* rowAt(double t, const double* state, std::vector<double>& row) const;
  /// The outputs at the end of a joined result; none if it has no state.
  std::vector<double> finalOutputs(const Result& result) const;
};

/// The number of steps of the grid that `solver` was given; nothing if it chooses them.
std::optional<double> givenSteps(const Solver& solver);

/// Defines the keys of a deck's "Problem" list.
void defineProblem(Details::ListBuilder problem);

/// What a problem is made from.
struct ProblemSource {
  const Teuchos::ParameterList& deck;  ///< Validated.
  Teuchos::RCP<const Teuchos::Comm<int>> comm;
  /// The file that a key of "Problem" names, or an empty string.
  std::function<std::string(const std::string& key)> pathOf;
  /// The same for the file of an input.
  std::function<std::string(const std::string& name)> inputPath;
  const Inputs* inputs = nullptr;  ///< If they have been read already.
  std::string fitPath = {};  ///< Of the measurements, whose dates share the clock of the inputs.

  const Teuchos::ParameterList& problem() const { return deck.sublist("Problem"); }
};

/// Collective. Throws InvalidInput.
Problem makeProblem(const ProblemSource& source);

}  // namespace TimeSchur::Driver
