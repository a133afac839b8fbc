#include <algorithm>

#include "settings/TimeSchur_Sections.hpp"

namespace TimeSchur::Details {
namespace {

/// In the order of the enumeration.
std::vector<std::string> strategyNames() {
  return {"Automatic", "Newton-Schur", "Nonlinear Schur", "Sequential"};
}

std::vector<std::string> linearizationNames() {
  return {"Newton", "Picard", "Picard-Newton", "Anderson"};
}

template <class Enumeration>
Enumeration chosen(const Teuchos::ParameterList& section, const std::string& key,
                   const std::vector<std::string>& names) {
  const auto found = std::find(names.begin(), names.end(), section.get<std::string>(key));
  return static_cast<Enumeration>(found - names.begin());
}

}  // namespace

std::string nameOf(Strategy strategy) { return strategyNames()[static_cast<int>(strategy)]; }

void defineNonlinearSection(ListBuilder section) {
  section.choice("Strategy", strategyNames(),
                 "Newton-Schur iterates on every time point, Nonlinear Schur on the cuts between "
                 "subdomains. Automatic takes Nonlinear Schur where it expects a clear gain on "
                 "these ranks, and Sequential elsewhere.");
  section.integer(
      "Schur Level", 1LL, {1, 16},
      "The level whose points Nonlinear Schur iterates on. Above 1 the iterations are nested.");
  section.choice("Linearization", linearizationNames(),
                 "Of the outer iteration. Picard and Picard-Newton need the model's splitting. "
                 "Anderson accelerates Picard, or Newton if there is no splitting.");
  section.real("Newton Switch", 1e2, Range::atLeast(0),
               "Picard-Newton changes over below this discrete L2 norm of the residual.");
  section.choice("Stopping Test", {"Weighted Update", "Residual"},
                 "Residual ends the iteration when the discrete L2 norm of the residual, as a time "
                 "derivative, is below the Absolute Tolerance (1e-8 if that is 0).");
  section.real("Relative Tolerance", 1e-10, {0, 0.1},
               "The iteration ends when the next update of every component is below this fraction "
               "of its size at that time, plus the Absolute Tolerance.");
  section.real("Absolute Tolerance", 0.0, Range::atLeast(0), "See Relative Tolerance.");
  section.real("Local Tolerance", 1e-9, {0, 0.1, true},
               "Newton's method within a step ends after a relative update below this. The error "
               "left is about its square.");
  section.integer("Maximum Iterations", 100LL, {1, 1e9}, "Of the outer iteration, in one window.");
  section.choice("Initial Guess", {"Coarse", "Constant"},
                 "A prediction by cheap, large steps, or the initial state at all times.");
  section.choice("Windows", {"Automatic", "None"},
                 "Automatic solves shorter spans of time when the iteration is in trouble. With "
                 "None a failure is reported, not repaired.");
  section.integer("Maximum Window Steps", Keyword{"Automatic"}, Range::atLeast(1),
                  "The most steps solved at once, which bounds the memory. Under error control it "
                  "bounds those expected.");
  section.foreignSublist("NOX",
                         "Handed to NOX: \"Line Search\", \"Direction\", \"Printing\" and so on, "
                         "and \"Status Tests\" for NOX's status test factory.");
}

NonlinearSettings readNonlinearSection(const Teuchos::ParameterList& section) {
  NonlinearSettings settings;
  settings.strategy = chosen<Strategy>(section, "Strategy", strategyNames());
  settings.relativeTolerance = section.get<double>("Relative Tolerance");
  settings.absoluteTolerance = section.get<double>("Absolute Tolerance");
  if (section.get<std::string>("Stopping Test") == "Residual") {
    settings.residualTolerance = settings.absoluteTolerance > 0 ? settings.absoluteTolerance : 1e-8;
    settings.absoluteTolerance = 0;
  }
  settings.schurLevel = static_cast<int>(section.get<long long>("Schur Level"));
  settings.linearization = chosen<Linearization>(section, "Linearization", linearizationNames());
  settings.newtonSwitch = section.get<double>("Newton Switch");
  settings.localTolerance = section.get<double>("Local Tolerance");
  settings.maximumIterations = static_cast<int>(section.get<long long>("Maximum Iterations"));
  settings.predictsGuess = section.get<std::string>("Initial Guess") == "Coarse";
  settings.adaptsWindows = section.get<std::string>("Windows") == "Automatic";
  settings.maximumWindowSteps = optionalNumber<long long>(section, "Maximum Window Steps");
  settings.nox = section.sublist("NOX");
  return settings;
}

}  // namespace TimeSchur::Details
