#include "TimeSchur_Sections.hpp"
#include "TimeSchur_Tableaus.hpp"

namespace TimeSchur::Details {

void defineStepperSection(ListBuilder section) {
  section.choice("Stepper Type",
                 {"Backward Euler", "Forward Euler", "Trapezoidal Method",
                  "EDIRK 2 Stage Theta Method", "DIRK 1 Stage Theta Method"},
                 "The integrator.");
  section.real("theta", 0.5, {0, 1}, "The implicit weight of the theta methods.");
}

Scheme readStepperSection(const Teuchos::ParameterList& section) {
  const auto& type = section.get<std::string>("Stepper Type");
  const double theta = section.get<double>("theta");
  if (type == "DIRK 1 Stage Theta Method") return Scheme::rungeKutta(Tableaus::oneLegTheta(theta));
  return Scheme::rungeKutta(Tableaus::theta(type == "Backward Euler"       ? 1
                                            : type == "Forward Euler"      ? 0
                                            : type == "Trapezoidal Method" ? 0.5
                                                                           : theta));
}

}  // namespace TimeSchur::Details
