#include "model/TimeSchur_Discretization.hpp"

#include <algorithm>

#include "TimeSchur_InvalidInput.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {

std::vector<double> checkInitialState(std::vector<double> state,
                                      const Discretization& discretization) {
  const auto& [comm, model, settings] = discretization;
  const int size = model->traits().size;
  std::string error;
  const auto bad = std::find_if(state.begin(), state.end(), [](double x) { return !isFinite(x); });
  if (state.size() != static_cast<std::size_t>(size)) {
    error = text("The \"Initial State\" has ", state.size(), " values, but the model has ", size,
                 " unknowns.");
  } else if (bad != state.end()) {
    error = text("Value ", bad - state.begin() + 1, " of the \"Initial State\" is ", *bad,
                 "; it must be finite.");
  }
  error = comm.firstMessage(error);
  if (error.empty()) {
    model->beginSolve(settings.grid.time(0), state);
    // If the model throws here it will again in the first step, where that is reported.
    messageOf([&] {
      const double t = discretization.settings.grid.time(0);
      if (discretization.settings.stepper.makesConsistent)
        discretization.model->makeConsistent(t, state);
      error = discretization.model->checkInitialState(t, state);
    });
    error = comm.firstMessage(error);
  }
  if (!error.empty()) throw InvalidInput(error);
  return state;
}

}  // namespace TimeSchur::Details
