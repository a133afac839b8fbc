#pragma once

#include <memory>
#include <vector>

#include "TimeSchur_Propagator.hpp"
#include "TimeSchur_Settings.hpp"
#include "TimeSchur_Solver.hpp"

namespace TimeSchur::Details {

/// Where the solved points go.
struct Destinations {
  bool keepsTrajectory = false;
  Solver::Observer observer;
};

/// One solve: moves the front from the initial state to the final time, window by window.
/// Collective. It does not throw; failure is in the result.
Result march(const Communicator& comm, const Settings& settings,
             const std::shared_ptr<const Propagator>& propagator, const Destinations& destinations,
             const std::vector<double>& initialState);

}  // namespace TimeSchur::Details
