#pragma once

#include <memory>
#include <vector>

#include "TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// A model with its settings: what a solver shares with its trajectories.
struct Discretization {
  Communicator comm;
  std::shared_ptr<const Propagator> propagator;
  Settings settings;
};

/// Collective. Throws InvalidInput on every rank if the parameters are unfit for the model.
std::shared_ptr<Discretization> discretize(const Communicator& comm,
                                           std::shared_ptr<const Propagator> propagator,
                                           const Teuchos::ParameterList& parameters);

/// Collective. Throws InvalidInput on every rank unless the state is finite, fits the model and
/// satisfies its algebraic equations.
void checkInitialState(const std::vector<double>& state, const Discretization& discretization);

}  // namespace TimeSchur::Details
