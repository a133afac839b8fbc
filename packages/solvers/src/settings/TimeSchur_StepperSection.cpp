#include <algorithm>
#include <cmath>
#include <map>

#include "TimeSchur_InvalidInput.hpp"
#include "settings/TimeSchur_Sections.hpp"
#include "steppers/TimeSchur_Collocation.hpp"
#include "steppers/TimeSchur_Tableaus.hpp"
#include "support/TimeSchur_Message.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

std::vector<std::string> stepperTypes() {
  std::vector<std::string> types{"Automatic",
                                 "EDIRK 2 Stage Theta Method",
                                 "DIRK 1 Stage Theta Method",
                                 "BDF",
                                 "BDF2",
                                 "DG",
                                 "Radau IIA",
                                 "Gauss",
                                 "General ERK",
                                 "General DIRK",
                                 "General IRK"};
  for (const Tableaus::Named& method : Tableaus::catalogue()) {
    types.insert(types.end(), method.names.begin(), method.names.end());
  }
  return types;
}

/// Those for second-order or split equations.
bool isOnlyInTempus(const std::string& foldedName) {
  const std::vector<std::string> words{"newmark",        "hht-alpha",  "leapfrog", "imex",
                                       "operator split", "subcycling", "ars 233",  "ssp1_",
                                       "ssp2_",          "ssp3_"};
  return std::any_of(words.begin(), words.end(), [&](const std::string& word) {
    return foldedName.find(word) != std::string::npos;
  });
}

std::string knownType(const std::string& given) {
  const std::vector<std::string> types = stepperTypes();
  for (const std::string& type : types) {
    if (folded(type) == folded(given)) return type;
  }
  const std::string start = "Stepper/Stepper Type: " + inQuotes(given);
  if (isOnlyInTempus(folded(given))) {
    throw InvalidInput(start +
                       " is a Tempus stepper that TimeSchur lacks. Write the problem as one "
                       "first-order system and take a Runge-Kutta, DG or BDF stepper.");
  }
  throw InvalidInput(start + " is not a stepper; " + suggestion(given, types));
}

/// Five stages below a tolerance of 1e-10, and else three. More stages take fewer steps, but a step
/// costs their cube.
long long automaticStages(const std::optional<ErrorTolerances>& errorControl) {
  return errorControl && errorControl->relative < 1e-10 ? 5 : 3;
}

Stepper fromTableau(std::string name, const Tableau& tableau) {
  return {std::move(name), Scheme::rungeKutta(tableau)};
}

std::vector<std::string> starterNames() {
  std::vector<std::string> names{"Automatic"};
  for (const Tableaus::Named& method : Tableaus::catalogue())
    names.insert(names.end(), method.names.begin(), method.names.end());
  return names;
}

/// Null for "Automatic".
const Scheme* starterNamed(const std::string& name) {
  static const std::map<std::string, Scheme> schemes = [] {
    std::map<std::string, Scheme> all;
    for (const Tableaus::Named& method : Tableaus::catalogue()) {
      for (const std::string& known : method.names) all[known] = Scheme::rungeKutta(method.tableau);
    }
    return all;
  }();
  const auto found = schemes.find(name);
  return found != schemes.end() ? &found->second : nullptr;
}

Stepper withParameters(const std::string& type, const Teuchos::ParameterList& section) {
  const double theta = section.get<double>("theta");
  if (type == "EDIRK 2 Stage Theta Method")
    return fromTableau(text(type, ", theta ", theta), Tableaus::theta(theta));
  if (type == "DIRK 1 Stage Theta Method")
    return fromTableau(text(type, ", theta ", theta), Tableaus::oneLegTheta(theta));
  if (type == "BDF" || type == "BDF2") {
    const auto order = static_cast<int>(type == "BDF2" ? 2 : section.get<long long>("Order"));
    Stepper stepper{text("BDF", order), Scheme::bdf(order)};
    stepper.scheme.starter = starterNamed(section.get<std::string>("Start Up Stepper Type"));
    return stepper;
  }
  if (type == "DG") {
    const auto degree = static_cast<int>(section.get<long long>("Degree"));
    const auto& quadrature = section.get<std::string>("Quadrature");
    return fromTableau(text("DG(", degree, "), ", quadrature, " quadrature"),
                       Tableaus::discontinuousGalerkin(degree, quadrature == "Radau"
                                                                   ? Tableaus::Quadrature::Radau
                                                                   : Tableaus::Quadrature::Gauss));
  }
  if (type == "Radau IIA" || type == "Gauss") {
    const auto stages = static_cast<int>(section.get<long long>("Stages"));
    return fromTableau(text(type, ", ", stages, stages == 1 ? " stage" : " stages"),
                       type == "Gauss" ? Tableaus::gauss(stages) : Tableaus::radauIIA(stages));
  }
  return fromTableau(type, readTableauSection(section.sublist("Tableau"), type));
}

}  // namespace

void defineStepperSection(ListBuilder section) {
  section.text("Stepper Type", "Automatic",
               "The integrator. Automatic is Radau IIA on a given grid. Under error control "
               "it is Radau IIA where the problem is stiff, has a mass matrix, or is given as "
               "matrices or a ModelEvaluator, and Dormand-Prince 8 elsewhere. One of " +
                   alternatives(stepperTypes()) + ".");
  section.real("theta", 0.5, {0, 1}, "The implicit weight of the theta methods.");
  section.integer("Degree", 1LL, {0, 7}, "Of DG's polynomials. The order is 2 Degree + 1.");
  section.choice("Quadrature", {"Radau", "Gauss"}, "Of DG, with Degree + 1 points.");
  section.integer("Stages", Keyword{"Automatic"}, {1, 8},
                  "Of Radau IIA (order 2 Stages - 1) and Gauss (order 2 Stages). Automatic is 3, "
                  "or more for tight error control.");
  section.integer("Order", 2LL, {1, Scheme::maxHistory}, "Of BDF.");
  section.choice("Start Up Stepper Type", starterNames(),
                 "Takes BDF's first Order - 1 steps. Automatic is Radau IIA, which keeps every "
                 "order and suits stiff problems and DAEs.");
  section.choice(
      "Initial Condition Consistency", {"None", "Consistent"},
      "Consistent solves a DAE's algebraic equations at the initial time, and keeps M u as given.");
  defineTableauSection(section.sublist(
      "Tableau", "The Butcher tableau of General ERK, General DIRK and General IRK."));
}

Stepper readStepperSection(Teuchos::ParameterList& section,
                           const std::optional<ErrorTolerances>& errorControl) {
  std::string type = knownType(section.get<std::string>("Stepper Type"));
  if (type == "Automatic" && !errorControl) type = "Radau IIA";
  section.set("Stepper Type", type);
  const bool mayAlternate = type == "Automatic";
  if (mayAlternate) type = "Radau IIA";
  if ((type == "Radau IIA" || type == "Gauss") && !optionalNumber<long long>(section, "Stages")) {
    section.set("Stages", automaticStages(errorControl));
  }
  for (const Tableaus::Named& method : Tableaus::catalogue()) {
    if (std::count(method.names.begin(), method.names.end(), type) > 0)
      return fromTableau(type, method.tableau);
  }
  Stepper stepper = withParameters(type, section);
  stepper.mayAlternate = mayAlternate;
  return stepper;
}

}  // namespace TimeSchur::Details
