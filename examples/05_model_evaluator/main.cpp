// An existing Thyra::ModelEvaluator, handed over unchanged: the Brusselator with 1,000 unknowns.
// Usage: example_05_model_evaluator [RANKS IN SPACE]

#include <Tpetra_Core.hpp>
#include <iostream>

#include "Brusselator.hpp"
#include "TimeSchur_SpaceTimeSolver.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const TimeSchur::SpaceTimeComm comm(Tpetra::getDefaultComm(), argc > 1 ? std::stoi(argv[1]) : 1);
  const auto model = Teuchos::rcp(new Brusselator(comm.space(), 500));
  const auto initialState = model->getNominalValues().get_x();
  const std::string faults = TimeSchur::checkJacobian(model, *initialState);

  Teuchos::ParameterList parameters;
  parameters.sublist("Time Step Control").set("Final Time", 2.0).set("Number of Time Steps", 200);
  parameters.sublist("Nonlinear Solver").set("Strategy", "Nonlinear Schur");
  TimeSchur::SpaceTimeSolver solver(comm, model, parameters);
  const TimeSchur::Result result = solver.solve(*initialState);

  parameters.sublist("Nonlinear Solver").set("Strategy", "Sequential");
  const TimeSchur::Result twin =
      TimeSchur::SpaceTimeSolver(comm, model, parameters).solve(*initialState);

  const auto difference = solver.toVector(twin.finalState);
  const double size = difference->norm_inf();
  difference->update(-1, *solver.toVector(result.finalState));
  const double error = difference->norm_inf() / size;
  if (comm.all()->getRank() == 0) {
    std::cout << faults << result.message << ' ' << result.nonlinearIterations << " Newton and "
              << result.linearIterations
              << " Krylov iterations; it differs from sequential stepping by " << error << ".\n";
  }
  return faults.empty() && result.converged && twin.converged && error < 1e-8 ? 0 : 1;
}
