#include "settings/TimeSchur_TempusList.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_Parameters.hpp"
#include "lists/TimeSchur_Entries.hpp"
#include "lists/TimeSchur_Rule.hpp"
#include "lists/TimeSchur_Validation.hpp"
#include "settings/TimeSchur_Sections.hpp"
#include "settings/TimeSchur_TempusKeys.hpp"
#include "support/TimeSchur_Message.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using Teuchos::ParameterList;

// Tempus's defaults.
constexpr double defaultError = 1e-8;
constexpr double endless = 1e99;

const std::vector<std::string> outputKeys{"Output Time List", "Output Time Interval",
                                          "Output Index Interval"};

/// Names that Tempus has since changed.
std::string currentName(const std::string& type) {
  static const std::map<std::string, std::string> renamed{
      {"irk 1 stage theta method", "DIRK 1 Stage Theta Method"},
      {"implicit midpoint", "RK Implicit Midpoint"},
      {"rk explicit 2 stage 2nd order by runge", "RK Explicit Midpoint"},
      {"sdirk 1 stage 1st order", "Backward Euler"}};
  const auto found = renamed.find(folded(type));
  return found != renamed.end() ? found->second : type;
}

/// Whether the strategy, or the first of those that it combines, changes the step size.
bool isVariable(TempusKeys strategy) {
  const std::string type = strategy.text("Strategy Type").value_or("Constant");
  if (folded(type) == "composite") {
    const std::string names = strategy.text("Strategy List").value_or("");
    return isVariable(strategy.sublist(std::string(splitAt(names, ',').front())));
  }
  if (folded(type) == "basic vs" || folded(type) == "integral controller") return true;
  if (folded(type) == "constant" || folded(type) == "constant time step") return false;
  throw InvalidInput(
      strategy.pathOf("Strategy Type") + ": " + inQuotes(type) + " is not one of Tempus's own; " +
      suggestion(type, {"Constant", "Basic VS", "Integral Controller", "Composite"}));
}

class Translation {
 public:
  Translation(const ParameterList& tempus, bool takesOutput) {
    TempusKeys root(tempus, "Tempus");
    std::optional<TempusKeys> integrator = root.named("Integrator Name", root);
    if (!integrator)
      throw InvalidInput("Tempus/Integrator Name is missing; name the integrator's sublist");
    const std::string type = integrator->text("Integrator Type").value_or("Integrator Basic");
    if (folded(type) != "integrator basic") {
      throw InvalidInput(integrator->pathOf("Integrator Type") + ": " + inQuotes(type) +
                         " is not supported; give \"Integrator Basic\"");
    }
    if (root.isTrue("Lump Mass Matrix")) {
      throw InvalidInput(
          "Tempus/Lump Mass Matrix: would change the answer; lump it in the model, and remove the "
          "key");
    }
    TempusKeys control = integrator->sublist("Time Step Control");
    TempusKeys stepper = integrator->named("Stepper Name", root).value_or(TempusKeys({}, ""));
    readControl(control);
    readStepper(stepper);
    for (const std::string& key : takesOutput ? outputKeys : std::vector<std::string>()) {
      if (const auto* entry = control.entry(key)) extras.output.setEntry(key, *entry);
    }

    std::vector<std::string> unused, mistakes;
    control.close({"Initial Time Step", "Minimum Time Step", "Maximum Time Step",
                   "Initial Time Index", "Final Time Index", "Output Index List", "Initial Order",
                   "Minimum Order", "Maximum Order", "Maximum Absolute Error",
                   "Maximum Relative Error", "Time Step Control Events", "Print Time Step Changes"},
                  unused, mistakes);
    stepper.close({"Solver Name", "Predictor Stepper Type", "Predictor Name", "Description",
                   "Start Up Stepper Type", "Start Up Stepper Name", "Gamma Type", "gamma"},
                  unused, mistakes);
    integrator->close({}, unused, mistakes);
    root.close({}, unused, mistakes);
    refuseAll(mistakes);
    if (!hasEnd_) throw InvalidInput(control.pathOf("Final Time") + " is missing; give it");
    if (!unused.empty()) {
      std::string names;
      for (const std::string& key : unused) names += (names.empty() ? "" : ", ") + inQuotes(key);
      note("These keys of the Tempus list have no effect here: " + names + ".");
    }
  }

  ParameterList time, method;
  TempusExtras extras;

 private:
  void note(const std::string& sentence) { appendSentence(extras.warning, sentence); }

  void readControl(TempusKeys& control) {
    const double start = control.real("Initial Time").value_or(0);
    const double end = control.real("Final Time").value_or(endless);
    time.set("Initial Time", start).set("Final Time", end);
    hasEnd_ = end < endless;
    const TempusKeys strategy = control.sublist("Time Step Control Strategy");
    // The older layout has a step type, and a list of strategies that only "Variable" consults.
    const std::string stepType = folded(
        control.text("Integrator Step Type")
            .value_or(strategy.peek("Time Step Control Strategy List") != nullptr ? "Variable"
                                                                                  : ""));
    if (!stepType.empty() && stepType != "constant" && stepType != "variable") {
      throw InvalidInput(control.pathOf("Integrator Step Type") + ": " + inQuotes(stepType) +
                         "; give \"Constant\" or \"Variable\"");
    }
    const long long count = control.integer("Number of Time Steps").value_or(-1);
    TempusKeys bounds = control;  // Looking at these does not make use of them.
    const double longest = bounds.real("Maximum Time Step").value_or(endless);
    isVariable_ = count < 0 && bounds.real("Minimum Time Step").value_or(0) < longest &&
                  (stepType.empty() ? isVariable(strategy) : stepType == "variable");
    if (count == 0) {
      time.set("Final Time", start);
    } else if (count > 0) {
      time.set("Number of Time Steps", count);
    } else if (isVariable_) {
      readTolerances(control, end - start);
    } else {
      readConstantSteps(control, strategy, start, end);
    }
  }

  void readTolerances(TempusKeys& control, double span) {
    for (const char* key : {"Maximum Relative Error", "Maximum Absolute Error"})
      time.set(key, control.real(key).value_or(defaultError));
    const double longest = control.real("Maximum Time Step").value_or(endless);
    if (longest < automaticLongestStep(std::abs(span))) time.set("Maximum Time Step", longest);
    note("The steps come from TimeSchur's own error control, at the Tempus list's tolerances.");
  }

  void readConstantSteps(TempusKeys& control, TempusKeys strategy, double start, double end) {
    const double step =
        control.real("Initial Time Step").value_or(strategy.real("Time Step").value_or(1));
    time.set("Initial Time Step", step);
    const long long first = control.integer("Initial Time Index").value_or(0);
    const std::optional<long long> last = control.integer("Final Time Index");
    const double steps = (end - start) / step;
    if (last && static_cast<double>(*last - first) < steps * (1 - 1e-12)) {
      const double reached = start + static_cast<double>(*last - first) * step;
      time.set("Final Time", reached);
      if (hasEnd_) note(text("The \"Final Time Index\" ends the run at t = ", reached, "."));
      hasEnd_ = true;
    } else if (step > 0 && std::abs(steps - std::round(steps)) > 1e-6) {
      note("The last step is shortened to end on the \"Final Time\", which Tempus may step past.");
    }
  }

  void readStepper(TempusKeys& stepper) {
    const std::string type = currentName(stepper.text("Stepper Type").value_or("Forward Euler"));
    const std::string name = folded(type);
    method.set("Stepper Type", type);
    if (name.find("theta method") != std::string::npos) {
      method.set("theta", stepper.real("theta").value_or(0.5));
    } else if (name == "general erk" || name == "general dirk") {
      const Teuchos::ParameterEntry* tableau = stepper.entry("Tableau");
      if (tableau != nullptr) method.setEntry("Tableau", *tableau);
      if (tableau == nullptr)
        method.set("Stepper Type", name == "general erk" ? "RK Explicit 4 Stage" : sdirk2);
    } else if (name == folded(sdirk2) || name == "sdirk 2 stage 3rd order") {
      readGamma(stepper, name == folded(sdirk2));
    } else if (name == "bdf2" && isVariable_) {
      method.set("Stepper Type", "Automatic");
      note("BDF2 has no error control here, so a one-step method takes its place.");
    } else if (name == "bdf2") {
      readStartUp(stepper);
    }
    // Tempus's other choices only give x_dot its true value, which is the one used here.
    const auto* consistency = stepper.peek("Initial Condition Consistency");
    if (consistency != nullptr && folded(textOf(*consistency)) == "zero" &&
        (name == "trapezoidal method" || stepper.isTrue("Use FSAL"))) {
      throw InvalidInput(stepper.pathOf("Initial Condition Consistency") +
                         ": \"Zero\" would change this stepper's first step; give \"Consistent\"");
    }
  }

  /// The two-stage SDIRK methods, with any diagonal g.
  void readGamma(TempusKeys& stepper, bool isStifflyAccurate) {
    const double stable = 1 - std::sqrt(0.5);
    const std::string choice =
        isStifflyAccurate ? "gamma" : stepper.text("Gamma Type").value_or("3rd Order A-stable");
    std::optional<double> g;
    if (choice == "gamma") {
      g = stepper.real("gamma");
    } else if (choice == "2nd Order L-stable") {
      g = stable;
    } else if (choice != "3rd Order A-stable") {
      throw InvalidInput(stepper.pathOf("Gamma Type") + ": " + inQuotes(choice) + "; " +
                         suggestion(choice, {"3rd Order A-stable", "2nd Order L-stable", "gamma"}));
    }
    if (!g || (isStifflyAccurate && std::abs(*g - stable) < 1e-15)) return;
    const std::string lastRow =
        formatReal(isStifflyAccurate ? 1 - *g : 1 - 2 * *g) + ' ' + formatReal(*g);
    method.set("Stepper Type", "General DIRK")
        .sublist("Tableau")
        .set("A", formatReal(*g) + " 0; " + lastRow)
        .set("b", isStifflyAccurate ? lastRow : "0.5 0.5");
  }

  void readStartUp(TempusKeys& stepper) {
    std::optional<TempusKeys> older = stepper.named("Start Up Stepper Name", stepper);
    std::string type =
        currentName((older ? older->text("Stepper Type") : stepper.text("Start Up Stepper Type"))
                        .value_or("DIRK 1 Stage Theta Method"));
    if (folded(type).find("theta method") != std::string::npos) {
      const double theta = older ? older->real("theta").value_or(0.5) : 0.5;
      if (theta != 0.5 && theta != 1)
        throw InvalidInput(older->pathOf("theta") + ": BDF2 can start only with 0.5 or 1");
      type = theta == 1                            ? "Backward Euler"
             : folded(type).rfind("edirk", 0) == 0 ? "Trapezoidal Method"
                                                   : "RK Implicit Midpoint";
    }
    method.set("Start Up Stepper Type", type);
  }

  static constexpr const char* sdirk2 = "SDIRK 2 Stage 2nd order";
  bool isVariable_ = false;
  bool hasEnd_ = false;
};

}  // namespace

TempusExtras translateTempus(ParameterList& parameters, bool takesOutput) {
  const std::string* found = findKey(parameters, "Tempus");
  if (found == nullptr) return {};
  const std::string key = *found;
  const ParameterList tempus = requireSublist(parameters.getEntry(key), "Tempus");
  if (tempus.numParams() == 0) return {};
  for (const char* own : {"Time Step Control", "Stepper"}) {
    const std::string* spelt = findKey(parameters, own);
    if (spelt == nullptr) continue;
    const ParameterList& valid = getValidParameters()->sublist(own);
    if (!haveSameValues(validated(requireSublist(parameters.getEntry(*spelt), own), valid),
                        validated({}, valid))) {
      throw InvalidInput(
          text("\"Tempus\" takes the place of \"", own, "\", and both are given. Remove one."));
    }
    parameters.remove(std::string(*spelt));
  }
  Translation translation(tempus, takesOutput);
  parameters.remove(key);
  parameters.set("Time Step Control", translation.time).set("Stepper", translation.method);
  return translation.extras;
}

}  // namespace TimeSchur::Details
