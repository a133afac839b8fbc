#include "TimeSchur_InvalidInput.hpp"
#include "settings/TimeSchur_Sections.hpp"
#include "steppers/TimeSchur_Tableaus.hpp"

namespace TimeSchur::Details {
namespace {

/// Two stages with one matrix. Their diagonal gives up the second order to stay closest to exp(-z)
/// on the whole real axis: parareal's factor is 0.06, against 0.30 for backward Euler.
Tableau fittedToDiffusion() {
  constexpr double g = 0.385;
  return {{{g, 0}, {1 - g, g}}, {1 - g, g}, {g, 1}, 1};
}

std::vector<std::string> coarseStepperNames() {
  std::vector<std::string> names{"Automatic", "Fitted SDIRK"};
  for (const Tableaus::Named& method : Tableaus::catalogue()) {
    if (!Scheme::rungeKutta(method.tableau).isExplicit()) names.push_back(method.names.front());
  }
  return names;
}

}  // namespace

void defineLinearSection(ListBuilder section) {
  section.choice(
      "Type", {"Automatic", "Direct", "Belos"},
      "Direct assembles the Schur complements; Belos iterates on them matrix-free. Automatic is "
      "Direct for few unknowns, and otherwise takes a coarse model of the subdomains. A functor "
      "keeps its dense kernels with Direct.");
  section.choice("Model", {"Nonlinear", "Constant Linear"},
                 "Constant Linear says that a ModelEvaluator's Jacobians never change, so that it "
                 "is factored once for each step size. Matrix Market problems always are.");
  section.choice("Coarse Stepper", coarseStepperNames(),
                 "The preconditioner takes one step of it across each element. Fitted SDIRK is an "
                 "L-stable method of two stages for diffusion. Automatic is that, but first takes "
                 "a reduced model or a Chebyshev series if the model is constant and linear.");
  section.integer(
      "Stored Jacobians", Keyword{"Automatic"}, Range::atLeast(0),
      "The most stages whose matrices and factorization a rank keeps; others are made again at "
      "each use. Automatic is 1e6 over the unknowns of a rank, between 4 and 1024. With 0, no "
      "matrix is held from step to step either.");
  section.real("Direct Memory", 1024.0, Range::positive(),
               "The MiB that the direct solver's blocks may take on a rank.");
  section.foreignSublist("Belos",
                         "The Krylov solver in time: \"Solver Type\" (GMRES) and its parameters.");
  section.foreignSublist(
      "Stratimikos",
      "The solver in space, in place of the model's own. With neither, Amesos2's KLU2.");
}

LinearSettings readLinearSection(const Teuchos::ParameterList& section) {
  using Type = LinearSettings::Type;
  LinearSettings settings;
  const auto& type = section.get<std::string>("Type");
  settings.type = type == "Direct" ? Type::Direct : type == "Belos" ? Type::Belos : Type::Automatic;
  settings.isConstantLinear = section.get<std::string>("Model") == "Constant Linear";
  settings.coarseScheme = Scheme::rungeKutta(fittedToDiffusion());
  for (const Tableaus::Named& method : Tableaus::catalogue()) {
    if (method.names.front() == section.get<std::string>("Coarse Stepper"))
      settings.coarseScheme = Scheme::rungeKutta(method.tableau);
  }
  settings.reducesModel = section.get<std::string>("Coarse Stepper") == "Automatic";
  settings.storedJacobians = optionalNumber<long long>(section, "Stored Jacobians");
  settings.directBytes = section.get<double>("Direct Memory") * (1 << 20);
  settings.belos = section.sublist("Belos");
  settings.stratimikos = section.sublist("Stratimikos");
  return settings;
}

}  // namespace TimeSchur::Details
