// A stepper of your own, made parallel in time: Fisher's equation u' = 0.01 u'' + 5 u (1 - u) on a
// rod with cold ends, by splitting. TimeSchur sees neither the equation nor its derivative.

#include <Tpetra_Core.hpp>
#include <Tpetra_Vector.hpp>
#include <cmath>
#include <iostream>

#include "TimeSchur_SpaceTimeSolver.hpp"

namespace {

using Vector = Tpetra::Vector<double>;
constexpr int points = 100;

/// The exact logistic growth, and then backward Euler for the diffusion by Thomas's algorithm.
void fisherStep(double t0, double t1, Vector& x) {
  const auto u = x.getDataNonConst();
  const double growth = std::exp(5 * (t1 - t0));
  for (double& value : u) value *= growth / (1 + value * (growth - 1));

  const double r = 0.01 * (t1 - t0) * (points + 1) * (points + 1);
  std::vector<double> pivots(points, 1 + 2 * r);
  for (int i = 1; i < points; ++i) {
    pivots[i] -= r * r / pivots[i - 1];
    u[i] += r * u[i - 1] / pivots[i - 1];
  }
  u[points - 1] /= pivots[points - 1];
  for (int i = points - 2; i >= 0; --i) u[i] = (u[i] + r * u[i + 1]) / pivots[i];
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const TimeSchur::SpaceTimeComm comm(Tpetra::getDefaultComm(), 1);
  const auto map = Teuchos::rcp(new Tpetra::Map<>(points, 0, comm.space()));
  Vector initialState(map);
  initialState.putScalar(0.1);
  constexpr int steps = 4096;

  TimeSchur::StepFunction<Vector> function;
  function.space = map;
  function.step = fisherStep;

  Teuchos::ParameterList parameters;
  parameters.sublist("Time Step Control").set("Final Time", 1.0).set("Number of Time Steps", steps);
  parameters.sublist("Nonlinear Solver").set("Strategy", "Nonlinear Schur");
  TimeSchur::SpaceTimeSolver solver(comm, function, parameters);
  const TimeSchur::Result result = solver.solve(initialState);

  // The sequential twin is the loop that you had.
  Vector twin(initialState, Teuchos::Copy);
  for (int k = 0; k < steps; ++k) fisherStep(1.0 * k / steps, (k + 1.0) / steps, twin);

  const auto difference = solver.toTpetraVector(result.finalState);
  difference->update(-1, twin, 1);
  const double error = difference->normInf() / twin.normInf();
  if (comm.all()->getRank() == 0) {
    std::cout << result.message << ' ' << result.totalSteps << " calls, "
              << result.criticalPathSteps
              << " on the critical path; it differs from sequential stepping by " << error << ".\n";
  }
  return result.converged && result.sequentialSteps == 0 && error < 1e-8 ? 0 : 1;
}
