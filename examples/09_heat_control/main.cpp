// ROL finds the heating with which a rod, a Thyra::ModelEvaluator, follows a given temperature.
// Usage: example_09_heat_control [RANKS IN SPACE]

#include <ROL_TypeU_LineSearchAlgorithm.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

#include "HeatedRod.hpp"
#include "TimeSchur_ResponseObjective.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const TimeSchur::SpaceTimeComm comm(Tpetra::getDefaultComm(), argc > 1 ? std::stoi(argv[1]) : 1);
  constexpr int controls = 6;
  const auto rod = Teuchos::rcp(new HeatedRod(comm.space(), 50, controls));

  Teuchos::ParameterList parameters;
  parameters.sublist("Time Step Control").set("Final Time", 1.0).set("Number of Time Steps", 20);
  parameters.sublist("Stepper").set("Stepper Type", "SDIRK 2 Stage 2nd order");
  parameters.sublist("Response").set("Integrand", 0);
  TimeSchur::ResponseObjective objective(TimeSchur::Response(comm, rod, parameters),
                                         std::vector<double>(rod->rows(), 0.0));

  Teuchos::ParameterList rol;
  rol.sublist("Step").sublist("Line Search").sublist("Descent Method").set("Type", "Newton-Krylov");
  rol.sublist("General").sublist("Krylov").set("Relative Tolerance", 1e-6);
  rol.sublist("General").sublist("Krylov").set("Absolute Tolerance", 1e-12);
  rol.sublist("Status Test").set("Gradient Tolerance", 1e-9);
  ROL::StdVector<double> control(controls);
  ROL::nullstream silence;
  ROL::TypeU::LineSearchAlgorithm<double>(rol).run(control, control.dual(), objective, silence);

  double error = 0;
  for (int j = 0; j < controls; ++j) {
    const double t = j / (controls - 1.0), exact = 2 * t + M_PI * M_PI * t * t / 10;
    error = std::max(error, std::abs(control[j] - exact));
    if (comm.all()->getRank() == 0)
      std::cout << "c(" << t << ") = " << control[j] << ", and exactly " << exact << '\n';
  }
  // The straight pieces miss the parabola by about 0.007.
  return error < 0.02 ? 0 : 1;
}
