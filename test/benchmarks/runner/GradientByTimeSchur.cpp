#include <Teuchos_DefaultMpiComm.hpp>

#include "AnswerOf.hpp"
#include "SolverInput.hpp"
#include "TimeSchur_Analysis.hpp"
#include "TunedDuffing.hpp"

namespace TimeSchur::Benchmarks {

Solve makeGradientByTimeSchur(const Case& task, MPI_Comm mpiComm) {
  const auto comm = Teuchos::rcp(new Teuchos::MpiComm<int>(mpiComm));
  const TunedDuffing model{task.options.at("parameters")};
  const Teuchos::ParameterList parameters = parametersOf(task);
  if (task.has("solve only")) {
    const auto solver = std::make_shared<Solver>(
        comm, Details::ParametricFunctor(model).kernelsAt(model.nominal()), parameters);
    return [solver] { return answerOf(solver->solve({0, 0, 0})); };
  }
  // A new one each time, which has no earlier solve to start from.
  return [=] {
    const ResponseResult result =
        Response(comm, model, parameters).gradient(model.nominal(), task.initialState);
    Answer answer = answerOf(result.solve);
    answer.finalState = result.gradient;
    answer.figures["response"] = result.value;
    return answer;
  };
}

}  // namespace TimeSchur::Benchmarks
