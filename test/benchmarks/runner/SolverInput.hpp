#pragma once

#include "Contender.hpp"
#include "TimeSchur_Parameters.hpp"
#include "decks/TimeSchur_Override.hpp"

namespace TimeSchur::Benchmarks {

inline Teuchos::ParameterList parametersOf(const Case& task) {
  Teuchos::ParameterList parameters;
  Teuchos::ParameterList& control = parameters.sublist("Time Step Control");
  control.set("Final Time", task.finalTime);
  if (task.steps > 0) {
    control.set<long long>("Number of Time Steps", task.steps);
    parameters.sublist("Stepper").set("Stepper Type", "Backward Euler");
  } else {
    control.set("Maximum Relative Error", task.relativeTolerance);
    control.set("Maximum Absolute Error", task.absoluteTolerance);
  }
  parameters.sublist("Hierarchy").set("Device", "CPU");
  for (const std::string& setting : task.settings) {
    Details::applyOverride(parameters, setting, *getValidParameters());
  }
  return parameters;
}

}  // namespace TimeSchur::Benchmarks
