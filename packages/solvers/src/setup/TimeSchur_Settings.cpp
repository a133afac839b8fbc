#include "TimeSchur_Settings.hpp"

#include <algorithm>

#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_Message.hpp"
#include "TimeSchur_Parameters.hpp"
#include "TimeSchur_Sections.hpp"
#include "TimeSchur_Validation.hpp"

namespace TimeSchur {

Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() {
  static const Teuchos::RCP<const Teuchos::ParameterList> valid = [] {
    auto list = Teuchos::parameterList("TimeSchur");
    Details::ListBuilder root(*list);
    defineTimeSection(root.sublist("Time Step Control", "The time span and its grid."));
    defineStepperSection(root.sublist("Stepper", "The time integrator."));
    defineHierarchySection(root.sublist("Hierarchy", "The nested partitions of time."));
    defineNonlinearSection(root.sublist("Nonlinear Solver", "How the steps are solved for."));
    return list;
  }();
  return valid;
}

namespace Details {
namespace {

void checkCombinations(const Settings& settings, const ModelInfo& model) {
  if (model.size < 1) {
    throw InvalidInput(text("The model has size ", model.size, "; it needs at least one unknown."));
  }
  const NonlinearSettings& nonlinear = settings.nonlinear;
  const std::optional<int>& levels = settings.hierarchy.levels;
  if (nonlinear.strategy == Strategy::NonlinearSchur && levels && *levels <= nonlinear.schurLevel) {
    throw InvalidInput(text("\"Hierarchy/Levels\" is ", *levels, ", but \"Nonlinear Schur\" on ",
                            "\"Schur Level\" ", nonlinear.schurLevel, " needs at least ",
                            nonlinear.schurLevel + 1, " levels."));
  }
}

Settings readOnThisRank(const Teuchos::ParameterList& parameters, const ModelInfo& model) {
  Settings settings;
  settings.asUsed = validated(parameters, *getValidParameters());
  const Teuchos::ParameterList& list = settings.asUsed;
  settings.grid = readTimeSection(list.sublist("Time Step Control"));
  settings.scheme = readStepperSection(list.sublist("Stepper"));
  settings.hierarchy = readHierarchySection(list.sublist("Hierarchy"));
  settings.nonlinear = readNonlinearSection(list.sublist("Nonlinear Solver"));
  checkCombinations(settings, model);
  return settings;
}

}  // namespace

Settings readSettings(const Teuchos::ParameterList& parameters, const ModelInfo& model,
                      const Communicator& comm) {
  Settings settings;
  const std::string error =
      comm.firstMessage(messageOf([&] { settings = readOnThisRank(parameters, model); }));
  if (!error.empty()) throw InvalidInput(error);
  return settings;
}

void checkInitialState(const std::vector<double>& state, const ModelInfo& model,
                       const Communicator& comm) {
  std::string error;
  const auto bad = std::find_if(state.begin(), state.end(), [](double x) { return !isFinite(x); });
  if (state.size() != static_cast<std::size_t>(model.size)) {
    error = text("The \"Initial State\" has ", state.size(), " values, but the model has ",
                 model.size, " unknowns.");
  } else if (bad != state.end()) {
    error = text("Value ", bad - state.begin() + 1, " of the \"Initial State\" is ", *bad,
                 "; it must be finite.");
  }
  error = comm.firstMessage(error);
  if (!error.empty()) throw InvalidInput(error);
}

}  // namespace Details
}  // namespace TimeSchur
