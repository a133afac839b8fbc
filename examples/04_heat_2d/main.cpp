// The heat equation on a square, from its matrix, on ranks in space times ranks in time.
// Usage: example_04_heat_2d [RANKS IN SPACE]

#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <iostream>

#include "TimeSchur_LinearModel.hpp"
#include "TimeSchur_SpaceTimeSolver.hpp"

namespace {

using Ordinal = Tpetra::Map<>::global_ordinal_type;

/// u' - laplace(u) = sin(10 t) by five points, with `side` unknowns each way and a cold boundary.
TimeSchur::LinearEquations heatEquation(const TimeSchur::SpaceTimeComm& comm, Ordinal side) {
  const auto map = Teuchos::rcp(new Tpetra::Map<>(side * side, 0, comm.space()));
  const auto stiffness = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, 5));
  const auto scale = static_cast<double>((side + 1) * (side + 1));
  for (Ordinal row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    const auto insert = [&](Ordinal column, double value) {
      stiffness->insertGlobalValues(row, Teuchos::tuple(column), Teuchos::tuple(scale * value));
    };
    insert(row, 4);
    if (row % side > 0) insert(row - 1, -1);
    if (row % side < side - 1) insert(row + 1, -1);
    if (row >= side) insert(row - side, -1);
    if (row < side * (side - 1)) insert(row + side, -1);
  }
  stiffness->fillComplete();
  const auto load = Teuchos::rcp(new Tpetra::Vector<double>(map));
  load->putScalar(1);
  return {stiffness, Teuchos::null, load, [](double t) { return std::sin(10 * t); }};
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const TimeSchur::SpaceTimeComm comm(Tpetra::getDefaultComm(), argc > 1 ? std::stoi(argv[1]) : 1);
  const auto model = TimeSchur::makeLinearModel(heatEquation(comm, 31));
  const auto initialState = Thyra::createMember(model->get_x_space());
  initialState->assign(1.0);

  Teuchos::ParameterList parameters;
  parameters.sublist("Time Step Control").set("Final Time", 0.5).set("Number of Time Steps", 256);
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
    std::cout << result.message << ' ' << result.linearIterations
              << " Krylov iterations; it differs from sequential stepping by " << error << ".\n";
  }
  return result.converged && twin.converged && error < 1e-8 ? 0 : 1;
}
