#include "HeatedPlate.hpp"
#include "SolverInput.hpp"
#include "TimeSchur_LinearModel.hpp"
#include "TimeSchur_SpaceTimeSolver.hpp"

namespace TimeSchur::Benchmarks {

Solve makePlateByTimeSchur(const Case& task, MPI_Comm comm) {
  const HeatedPlate plate(task);
  const auto model =
      makeLinearModel({plate.stiffness, Teuchos::null, plate.load, HeatedPlate::loadFactor});
  const SpaceTimeComm comms(Teuchos::rcp(new Teuchos::MpiComm<int>(comm)), 1);
  const Teuchos::ParameterList parameters = parametersOf(task);
  // A new solver each time, so that it pays for its factorizations as XBraid does.
  return [=] {
    const Result result = SpaceTimeSolver(comms, model, parameters).solve(task.initialState);
    if (!result.converged) return Answer{{}, {}, {{"failure", result.message}}};
    return Answer{result.finalState,
                  {{"krylov", result.linearIterations},
                   {"solves", result.spatialSolves},
                   {"critical solves", result.criticalPathSolves}},
                  {{"strategy", result.strategy}}};
  };
}

}  // namespace TimeSchur::Benchmarks
