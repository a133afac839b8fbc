#include <Teuchos_DefaultMpiComm.hpp>
#include <optional>

#include "AnswerOf.hpp"
#include "KernelsByName.hpp"
#include "QuarterCar.hpp"
#include "SolverInput.hpp"
#include "TimeSchur_Solver.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Benchmarks {
namespace {

/// Notes when a sweep first fills the lanes. All before it is the serial predictor.
struct PredictorWatch : Details::ForwardingPropagator {
  using ForwardingPropagator::ForwardingPropagator;

  void advance(const Details::Scheme& scheme, const Details::Sweep& sweep) const override {
    if (!predictedAt && sweep.segments >= info().lanes) predictedAt = MPI_Wtime();
    ForwardingPropagator::advance(scheme, sweep);
  }

  mutable std::optional<double> predictedAt;
};

/// Reads every value of the trajectory as it streams past, as an output routine would.
Answer solveObserved(Solver& solver, const Case& task, MPI_Comm comm) {
  double totals[] = {0, 0};
  solver.setObserver([&](const Trajectory& window) {
    for (const Trajectory::Piece& piece : window.localPieces()) {
      double sum = 0;
      for (Index k = 0; k < piece.numPoints * window.stateSize(); ++k) sum += piece.states[k];
      totals[0] += static_cast<double>(piece.numPoints);
      totals[1] += sum;
    }
  });
  Answer answer = answerOf(solver.solve(task.initialState));
  MPI_Allreduce(MPI_IN_PLACE, totals, 2, MPI_DOUBLE, MPI_SUM, comm);
  answer.figures.insert({{"observed points", totals[0]}, {"observed sum", totals[1]}});
  return answer;
}

Answer solveProfiled(Solver& solver, const Case& task, const PredictorWatch& watch,
                     double& shortest) {
  watch.predictedAt.reset();
  const double start = MPI_Wtime();
  Answer answer = answerOf(solver.solve(task.initialState));
  shortest = std::min(shortest, watch.predictedAt.value() - start);
  answer.figures["predictor seconds"] = shortest;
  return answer;
}

}  // namespace

Solve makeTimeSchur(const Case& task, MPI_Comm comm) {
  const Kernels kernels = kernelsOf(task);
  const auto watch = std::make_shared<PredictorWatch>(kernels);
  const auto solver =
      std::make_shared<Solver>(Teuchos::rcp(new Teuchos::MpiComm<int>(comm)),
                               task.has("profile") ? watch : kernels, parametersOf(task));
  solver->keepTrajectory(task.has("store"));
  if (task.problem == "Quarter car") solver->setSwitchTimes(roadTimes(task.finalTime));
  if (task.has("observe")) return [=] { return solveObserved(*solver, task, comm); };
  if (task.has("profile")) {
    return [=, shortest = HUGE_VAL]() mutable {
      return solveProfiled(*solver, task, *watch, shortest);
    };
  }
  return [=] { return answerOf(solver->solve(task.initialState)); };
}

}  // namespace TimeSchur::Benchmarks
