#pragma once

#include "lists/TimeSchur_ListBuilder.hpp"

namespace TimeSchur::Details {

/// A validated "Periodic" list as plain data.
struct PeriodicSettings {
  bool isAsked = false;  ///< It names a "Period".
  bool isAutonomous = false;
  int multipliers = 0;
  int maximumIterations = 0;
};

/// Adds the sublist "Periodic".
void definePeriodic(ListBuilder root);
PeriodicSettings readPeriodicSettings(const Teuchos::ParameterList& periodic);
/// Takes that sublist out of `parameters`. Throws InvalidInput.
PeriodicSettings takePeriodicSettings(Teuchos::ParameterList& parameters);

}  // namespace TimeSchur::Details
