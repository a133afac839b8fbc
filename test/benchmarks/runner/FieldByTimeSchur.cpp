#include <Teuchos_DefaultMpiComm.hpp>

#include "AnswerOf.hpp"
#include "FieldProblems.hpp"
#include "KernelsByName.hpp"
#include "SolverInput.hpp"
#include "TimeSchur_SpaceTimeSolver.hpp"

namespace TimeSchur::Benchmarks {

// Each solve has a new solver, so that it pays for its pattern, analysis and factorizations.
Solve makeFieldByTimeSchur(const Case& task, MPI_Comm comm) {
  const auto all = Teuchos::rcp(new Teuchos::MpiComm<int>(comm));
  const Teuchos::ParameterList parameters = parametersOf(task);
  if (task.has("functor")) {
    return [=, kernels = kernelsOf(task)] {
      return answerOf(Solver(all, kernels, parameters).solve(task.initialState));
    };
  }
  return [=, comms = SpaceTimeComm(all, 1), model = fieldProblemOf(task)] {
    return answerOf(SpaceTimeSolver(comms, model, parameters).solve(task.initialState));
  };
}

}  // namespace TimeSchur::Benchmarks
