// All steps of a linear ODE as one Tpetra::Operator, in a Belos solve of your own. The multilevel
// inverse is exact, so as a preconditioner it leaves GMRES one iteration.

#include <BelosLinearProblem.hpp>
#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

#include "TimeSchur.hpp"
#include "TimeSchur_Operators.hpp"

struct Relaxation {
  static constexpr int size = 1;
  static constexpr bool linear = true;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    dudt[0] = t - (1.0 + t) * u[0];
  }
};

int main(int argc, char** argv) {
  using MultiVector = Tpetra::MultiVector<double>;
  using Operator = Tpetra::Operator<double>;
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  Teuchos::ParameterList parameters;
  parameters.sublist("Time Step Control").set("Final Time", 2.0).set("Number of Time Steps", 10000);

  const auto matrix = Teuchos::rcp(new TimeSchur::SpaceTimeMatrix(comm, Relaxation{}, parameters));
  matrix->compute();
  const auto inverse = Teuchos::rcp(new TimeSchur::Inverse(matrix));
  inverse->compute();

  const auto trajectory = Teuchos::rcp(new Tpetra::Vector<double>(matrix->getDomainMap()));
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MultiVector, Operator>(
      matrix, trajectory, matrix->getRightHandSide({1.0})));
  problem->setRightPrec(inverse);
  problem->setProblem();
  const auto gmres = Belos::SolverFactory<double, MultiVector, Operator>().create(
      "GMRES", Teuchos::parameterList());
  gmres->setProblem(problem);
  const bool converged = gmres->solve() == Belos::Converged;

  parameters.sublist("Nonlinear Solver").set("Strategy", "Sequential");
  TimeSchur::Solver twin(comm, Relaxation{}, parameters);
  twin.keepTrajectory();
  Tpetra::Vector<double> stepped(matrix->getDomainMap());
  const auto points = twin.solve({1.0}).trajectory->vector();
  stepped.doImport(*points, Tpetra::Import<>(points->getMap(), stepped.getMap()), Tpetra::INSERT);
  stepped.update(-1, *trajectory, 1);
  const double difference = stepped.normInf();

  if (comm->getRank() == 0) {
    std::cout << "GMRES took " << gmres->getNumIters()
              << " iteration, and differs from sequential stepping by " << difference << ".\n";
  }
  return converged && gmres->getNumIters() == 1 && difference < 1e-10 ? 0 : 1;
}
