#pragma once

#include <Teuchos_ParameterList.hpp>
#include <optional>
#include <string>
#include <vector>

#include "TimeSchur_Communicator.hpp"
#include "TimeSchur_Propagator.hpp"

namespace TimeSchur::Details {

enum class Strategy { Automatic, NewtonSchur, NonlinearSchur, Sequential };

/// The name of a strategy in a ParameterList.
std::string nameOf(Strategy strategy);

struct HierarchySettings {
  std::optional<int> levels;
  std::vector<Index> ratios;  ///< None: automatic. One: for every level.
};

struct NonlinearSettings {
  Strategy strategy = Strategy::Automatic;
  int schurLevel = 1;
  double relativeTolerance = 0;
  double absoluteTolerance = 0;
  double localTolerance = 0;
  int maximumIterations = 0;
  bool predictsGuess = true;
  bool adaptsWindows = true;
  std::optional<Index> maximumWindowSteps;
  Teuchos::ParameterList nox;
};

/// A validated ParameterList as plain data.
struct Settings {
  Teuchos::ParameterList asUsed;
  TimeGrid grid;
  Scheme scheme;
  HierarchySettings hierarchy;
  NonlinearSettings nonlinear;
};

/// Collective. Throws InvalidInput on every rank if any rank's list is unfit for its model.
Settings readSettings(const Teuchos::ParameterList& parameters, const ModelInfo& model,
                      const Communicator& comm);

/// Collective. Throws InvalidInput on every rank unless the state is finite and fits the model.
void checkInitialState(const std::vector<double>& state, const ModelInfo& model,
                       const Communicator& comm);

/// The entry's number, or nothing while it holds its keyword.
template <class Number>
std::optional<Number> optionalNumber(const Teuchos::ParameterList& list, const std::string& name) {
  if (list.isType<Number>(name)) return list.get<Number>(name);
  return std::nullopt;
}

}  // namespace TimeSchur::Details
