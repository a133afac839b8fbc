#include "TimeSchur_Discretization.hpp"

#include <algorithm>
#include <utility>

#include "TimeSchur_FieldModel.hpp"
#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_Message.hpp"
#include "TimeSchur_NoxSetup.hpp"

namespace TimeSchur::Details {

std::shared_ptr<Discretization> discretize(const Communicator& comm,
                                           std::shared_ptr<const Propagator> propagator,
                                           const Teuchos::ParameterList& parameters) {
  Settings settings = readSettings(parameters, propagator->info(), comm);
  checkNoxList(settings.nonlinear.nox, comm);
  return std::make_shared<Discretization>(
      Discretization{comm, std::move(propagator), std::move(settings)});
}

void checkInitialState(const std::vector<double>& state, const Discretization& discretization) {
  const Propagator& model = *discretization.propagator;
  const Settings& settings = discretization.settings;
  const Communicator& comm = discretization.comm;
  const int size = model.info().size;
  std::string error;
  const auto bad = std::find_if(state.begin(), state.end(), [](double x) { return !isFinite(x); });
  if (state.size() != static_cast<std::size_t>(size)) {
    error = text("The \"Initial State\" has ", state.size(), " values, but the model has ", size,
                 " unknowns.");
  } else if (bad != state.end()) {
    error = text("Value ", bad - state.begin() + 1, " of the \"Initial State\" is ", *bad,
                 "; it must be finite.");
  } else {
    // If the model throws here it will again in the first step, where that is reported.
    messageOf([&] { error = settings.mass.inconsistency(model, settings.grid.time(0), state); });
  }
  error = comm.firstMessage(error);
  const auto* field = dynamic_cast<const FieldModel*>(&model);
  if (error.empty() && field != nullptr && !settings.stepper.scheme.solvesConstraints()) {
    messageOf([&] {
      if (field->hasSingularMass(settings.grid.time(0), state.data()))
        error = unfitForConstraints(settings.stepper);
    });
    error = comm.firstMessage(error);
  }
  if (!error.empty()) throw InvalidInput(error);
}

}  // namespace TimeSchur::Details
