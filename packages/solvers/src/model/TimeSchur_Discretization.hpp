#pragma once

#include <memory>
#include <vector>

#include "model/TimeSchur_TimeModel.hpp"
#include "settings/TimeSchur_Settings.hpp"

namespace TimeSchur::Details {

/// A model with its settings: what a solver shares with its trajectories.
struct Discretization {
  Communicator comm;
  std::shared_ptr<const TimeModel> model;
  Settings settings;
};

/// `state`, made consistent if the settings ask for that. Collective. Throws InvalidInput on every
/// rank unless it is finite, fits the model and satisfies its algebraic equations.
std::vector<double> checkInitialState(std::vector<double> state,
                                      const Discretization& discretization);

}  // namespace TimeSchur::Details
