#include <Teuchos_DefaultMpiComm.hpp>

#include "AnswerOf.hpp"
#include "FieldProblems.hpp"
#include "KernelsByName.hpp"
#include "SolverInput.hpp"
#include "TimeSchur_PeriodicSolver.hpp"

namespace TimeSchur::Benchmarks {

// Each solve has a new solver, which has no factors and no earlier solution.
Solve makePeriodicByTimeSchur(const Case& task, MPI_Comm comm) {
  const auto all = Teuchos::rcp(new Teuchos::MpiComm<int>(comm));
  Teuchos::ParameterList parameters = parametersOf(task);
  if (task.has("multipliers"))
    parameters.sublist("Periodic").set("Multipliers", task.options.at("multipliers"));
  const auto solve = [guess = task.initialState](PeriodicSolver solver) {
    const PeriodicResult result = solver.solve(guess);
    Answer answer = answerOf(result.solve);
    answer.figures["Krylov iterations"] = static_cast<double>(result.solve.linearIterations);
    if (!result.multipliers.empty()) answer.figures["multiplier"] = std::abs(result.multipliers[0]);
    return answer;
  };
  if (!task.has("linear"))
    return [=, kernels = kernelsOf(task)] { return solve({all, kernels, parameters}); };
  return [=, comms = SpaceTimeComm(all, 1), model = fieldProblemOf(task)] {
    return solve({comms, model, parameters});
  };
}

}  // namespace TimeSchur::Benchmarks
