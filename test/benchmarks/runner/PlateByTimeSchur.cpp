#include "PlateStep.hpp"
#include "SolverInput.hpp"
#include "TimeSchur_LinearModel.hpp"
#include "TimeSchur_SpaceTimeSolver.hpp"

namespace TimeSchur::Benchmarks {
namespace {

Answer withSolves(const Result& result, Index solves, Index criticalSolves) {
  if (!result.converged) return {{}, {}, {{"failure", result.message}}};
  return {result.finalState,
          {{"krylov", result.linearIterations},
           {"solves", solves},
           {"critical solves", criticalSolves},
           {"sequential steps", result.sequentialSteps}},
          {{"strategy", result.strategy}}};
}

}  // namespace

// The method "step function" hands over PlateStep, and any other the matrix. Each solve has a new
// solver, so that it pays for its factorizations as XBraid does.
Solve makePlateByTimeSchur(const Case& task, MPI_Comm comm) {
  const HeatedPlate plate(task);
  const SpaceTimeComm comms(Teuchos::rcp(new Teuchos::MpiComm<int>(comm)), 1);
  Teuchos::ParameterList parameters = parametersOf(task);
  if (task.method == "step function") {
    parameters.remove("Stepper", false);
    return [=] {
      PlateStep step(task, plate);
      const StepFunction<Tpetra::Vector<double>> function{plate.load->getMap(), std::ref(step)};
      const Result result = SpaceTimeSolver(comms, function, parameters).solve(task.initialState);
      return withSolves(result, result.totalSteps, result.criticalPathSteps);
    };
  }
  const auto model =
      makeLinearModel({plate.stiffness, Teuchos::null, plate.load, HeatedPlate::loadFactor});
  return [=] {
    const Result result = SpaceTimeSolver(comms, model, parameters).solve(task.initialState);
    return withSolves(result, result.spatialSolves, result.criticalPathSolves);
  };
}

}  // namespace TimeSchur::Benchmarks
