// Predators and prey, solved in parallel in time and by sequential stepping.

#include <Tpetra_Core.hpp>
#include <iostream>

#include "TimeSchur.hpp"

// T holds several subdomains and their derivatives, so the model is a template.
struct LotkaVolterra {
  static constexpr int size = 2;
  double alpha, beta, gamma, delta;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time /*t*/, const T* u, T* dudt) const {
    dudt[0] = alpha * u[0] - beta * u[0] * u[1];
    dudt[1] = delta * u[0] * u[1] - gamma * u[1];
  }
};

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const LotkaVolterra model{3, 0.2, 2, 0.1};

  Teuchos::ParameterList parameters;
  parameters.sublist("Time Step Control")
      .set("Final Time", 3.0)
      .set("Number of Time Steps", 1000000);
  TimeSchur::Solver solver(comm, model, parameters);
  const TimeSchur::Result result = solver.solve({10, 40});

  parameters.sublist("Nonlinear Solver").set("Strategy", "Sequential");
  const TimeSchur::Result twin = TimeSchur::Solver(comm, model, parameters).solve({10, 40});

  if (comm->getRank() == 0) {
    for (const TimeSchur::Result& run : {result, twin}) {
      std::cout << run.strategy << ": " << run.message << " Prey " << run.finalState[0]
                << ", predators " << run.finalState[1] << ", in " << run.solveSeconds << " s.\n";
    }
  }
  const bool agree = std::abs(result.finalState[0] / twin.finalState[0] - 1) < 1e-8;
  return result.converged && twin.converged && agree ? 0 : 1;
}
