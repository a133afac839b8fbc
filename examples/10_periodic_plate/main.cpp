// A thick plate whose middle is heated once a day. It takes years to warm through, and
// PeriodicSolver finds the day that then repeats in the time of a few days.

#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <iostream>

#include "TimeSchur_LinearModel.hpp"
#include "TimeSchur_PeriodicSolver.hpp"
#include "TimeSchur_SpaceTimeSolver.hpp"

namespace {

using Ordinal = Tpetra::Map<>::global_ordinal_type;
constexpr Ordinal side = 31, middle = side * side / 2;

/// u' = laplace(u) / 5000 + (1 - cos(2 pi t)) at the middle point, with a cold edge.
TimeSchur::LinearEquations heatedPlate(const TimeSchur::SpaceTimeComm& comm) {
  const auto map = Teuchos::rcp(new Tpetra::Map<>(side * side, 0, comm.space()));
  const auto stiffness = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, 5));
  const double conductance = (side + 1) * (side + 1) / 5000.0;
  for (Ordinal row = 0; row < side * side; ++row) {
    for (const Ordinal column : {row - side, row - 1, row, row + 1, row + side}) {
      const bool isInLine = column / side == row / side || column % side == row % side;
      if (column < 0 || column >= side * side || !isInLine) continue;
      stiffness->insertGlobalValues(row, Teuchos::tuple(column),
                                    Teuchos::tuple(conductance * (column == row ? 4 : -1)));
    }
  }
  stiffness->fillComplete();
  const auto load = Teuchos::rcp(new Tpetra::Vector<double>(map));
  load->replaceGlobalValue(middle, 1);
  return {stiffness, Teuchos::null, load, [](double t) { return 1 - std::cos(2 * M_PI * t); }};
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const TimeSchur::SpaceTimeComm comm(Tpetra::getDefaultComm(), 1);
  const auto model = TimeSchur::makeLinearModel(heatedPlate(comm));

  Teuchos::ParameterList parameters;
  parameters.sublist("Time Step Control").set("Final Time", 1.0).set("Number of Time Steps", 96);
  TimeSchur::PeriodicSolver solver(comm, model, parameters);
  const TimeSchur::PeriodicResult result = solver.solve(std::vector<double>(side * side, 0.0));
  if (!result.solve.converged) return 1;

  const std::vector<double>& start = result.solve.finalState;
  const TimeSchur::Result nextDay =
      TimeSchur::SpaceTimeSolver(comm, model, parameters).solve(start);
  const double drift = std::abs(nextDay.finalState[middle] - start[middle]);
  if (comm.all()->getRank() == 0) {
    std::cout << "At midnight the middle is at " << start[middle] << ", and a day later " << drift
              << " from that.\n";
    if (!result.multipliers.empty())
      std::cout << "A disturbance keeps " << result.multipliers[0].real() << " of itself a day.\n";
  }
  return drift < 1e-10 ? 0 : 1;
}
