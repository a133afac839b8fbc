#include "periodic/TimeSchur_PeriodicSettings.hpp"

#include "lists/TimeSchur_Validation.hpp"

namespace TimeSchur::Details {

void definePeriodic(ListBuilder root) {
  ListBuilder periodic = root.sublist(
      "Periodic", "Finds the solution that repeats. The initial state is then only a guess.");
  periodic.choice("Period", {"Unset", "Time Span", "Unknown"},
                  "Time Span: the state at the Final Time is that at the Initial Time. Unknown: an "
                  "orbit of an autonomous system, whose period the span guesses.");
  periodic.integer("Multipliers", 4LL, {0, 100},
                   "How many leading Floquet multipliers a large model gets. A small one gets all, "
                   "unless this is 0.");
  periodic.integer("Maximum Iterations", 300LL, {1, 1e9}, "Of Newton's method, in all.");
}

PeriodicSettings readPeriodicSettings(const Teuchos::ParameterList& periodic) {
  const auto& period = periodic.get<std::string>("Period");
  return {period != "Unset", period == "Unknown",
          static_cast<int>(periodic.get<long long>("Multipliers")),
          static_cast<int>(periodic.get<long long>("Maximum Iterations"))};
}

PeriodicSettings takePeriodicSettings(Teuchos::ParameterList& parameters) {
  Teuchos::ParameterList valid;
  definePeriodic(ListBuilder(valid));
  return readPeriodicSettings(takeValidated(parameters, valid).sublist("Periodic"));
}

}  // namespace TimeSchur::Details
