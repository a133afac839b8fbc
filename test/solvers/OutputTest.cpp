#include <stdexcept>

#include "InitialState.hpp"
#include "Solving.hpp"

namespace TimeSchur::Testing {
namespace {

State exactAt(double t) {
  return solved(pendulum(), steps(50, t).stepper("Gauss").with("Stepper/Stages", 4), start)
      .finalState;
}

TEST(Observer, SeesEveryPointOnceAndInOrder) {
  for (const std::string& strategy : allStrategies) {
    const Deck deck = steps(103, 2).stepper("BDF").with("Stepper/Order", 4).strategy(strategy);
    Solver solver(world(), pendulum(), deck.solver("Maximum Window Steps", 2).list);
    State seen;
    solver.setObserver([&](const Trajectory& window) {
      EXPECT_EQ(2 * window.firstPoint(), static_cast<Index>(seen.size()));
      const State states = everyPoint(window);
      seen.insert(seen.end(), states.begin(), states.end());
    });
    const Result result = solver.solve(start);
    EXPECT_TRUE(isBy(strategy, result));
    EXPECT_EQ(result.trajectory, nullptr);
    EXPECT_LT(componentDistance(seen, everyPoint(*solved(pendulum(), deck, start).trajectory), 2),
              1e-8);
  }
}

TEST(Observer, TheRanksTogetherHoldEachPointOnce) {
  for (const std::string& strategy : allStrategies) {
    SCOPED_TRACE(strategy);
    Solver solver(world(), pendulum(),
                  steps(100, 1).strategy(strategy).solver("Maximum Window Steps", 30).list);
    Index points = 0;
    solver.setObserver([&](const Trajectory& window) {
      for (const Trajectory::Piece& piece : window.localPieces()) points += piece.numPoints;
    });
    EXPECT_TRUE(isBy(strategy, solver.solve(start)));
    MPI_Allreduce(MPI_IN_PLACE, &points, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
    EXPECT_EQ(points, 101);
  }
}

TEST(Observer, AnExceptionOnOneRankFailsAll) {
  for (const std::string& strategy : allStrategies) {
    SCOPED_TRACE(strategy);
    Solver solver(world(), pendulum(),
                  steps(100, 1).strategy(strategy).solver("Maximum Window Steps", 10).list);
    solver.setObserver([](const Trajectory& window) {
      if (window.firstPoint() > 0 && world()->getRank() == 0) throw std::runtime_error("disk full");
    });
    const Result result = solver.solve(start);
    EXPECT_TRUE(!result.converged && has(result.message, "disk full"));
    EXPECT_EQ(result.failure, Failure::CallbackThrew);
    EXPECT_DOUBLE_EQ(result.finalTime, 0.2);
  }
}

TEST(Observer, AnExceptionAtTheOnlyPointFailsTheSolve) {
  Solver solver(world(), pendulum(), Deck().with("Time Step Control/Final Time", 0.0).list);
  solver.setObserver([](const Trajectory& /*window*/) { throw std::runtime_error("disk full"); });
  const Result result = solver.solve(start);
  EXPECT_TRUE(!result.converged && has(result.message, "disk full")) << result.message;
}

TEST(Monitor, StopsTheSolveFromOneRank) {
  for (const std::string& strategy : allStrategies) {
    SCOPED_TRACE(strategy);
    Solver solver(world(), pendulum(),
                  steps(100, 1).strategy(strategy).solver("Maximum Window Steps", 10).list);
    solver.setMonitor(
        [](const Result& soFar) { return soFar.finalTime < 0.25 || world()->getRank() > 0; });
    const Result result = solver.solve(start);
    EXPECT_FALSE(result.converged);
    EXPECT_EQ(result.failure, Failure::Stopped);
    EXPECT_DOUBLE_EQ(result.finalTime, 0.3);
  }
}

TEST(Monitor, AtTheFinalTimeOnlyAnExceptionCounts) {
  Solver solver(world(), pendulum(), steps(10, 1).list);
  solver.setMonitor([](const Result& /*soFar*/) { return false; });
  EXPECT_EQ(solver.solve(start).failure, Failure::None);
  solver.setMonitor([](const Result& /*soFar*/) -> bool { throw std::runtime_error("no log"); });
  const Result result = solver.solve(start);
  EXPECT_TRUE(!result.converged && has(result.message, "no log"));
  EXPECT_EQ(result.failure, Failure::CallbackThrew);
}

TEST(Interpolation, KeepsTheOrderOfTheStepper) {
  for (const auto& [stepper, order] :
       {std::pair{"RK Explicit 4 Stage", 4}, {"Radau IIA", 5}, {"BDF2", 2}}) {
    double errors[2];
    for (const int k : {0, 1}) {
      const double t = 1 + 0.5 / (32 << k);
      errors[k] = normwiseDistance(
          solved(pendulum(), steps(64 << k, 2).stepper(stepper), start).trajectory->stateAt(t),
          exactAt(t));
    }
    EXPECT_NEAR(std::log2(errors[0] / errors[1]), order, 0.3) << stepper;
  }
}

TEST(Interpolation, OfDGIsTheElementsPolynomial) {
  for (const char* quadrature : {"Radau", "Gauss"}) {
    const auto trajectory = solve(pendulum(),
                                  steps(4, 2)
                                      .stepper("DG")
                                      .with("Stepper/Degree", 2)
                                      .with("Stepper/Quadrature", quadrature),
                                  start)
                                .trajectory;
    const auto x = [&](double t) { return trajectory->stateAt(t)[0]; };
    EXPECT_NEAR(x(1.0) - 3 * x(0.9) + 3 * x(0.8) - x(0.7), 0, 1e-14);
    EXPECT_GT(std::abs(x(0.9) - 2 * x(0.8) + x(0.7)), 1e-4);
    EXPECT_NEAR(x(0.8), exactAt(0.8)[0], 2e-3);
  }
}

TEST(Interpolation, ReachesBackAcrossAWindowsStartAndNoFurther) {
  Solver solver(world(), pendulum(),
                steps(10, 1).stepper("Gauss").solver("Maximum Window Steps", 5).list);
  const State exact = exactAt(0.55);
  solver.setObserver([&](const Trajectory& window) {
    if (window.firstPoint() == 0) return;
    EXPECT_LT(componentDistance(window.stateAt(0.55), exact), 1e-8);
    EXPECT_EQ(window.stateAt(0.7), window.state(7));
    EXPECT_TRUE(has(refusal([&] { window.stateAt(0.45); }), "outside"));
    EXPECT_TRUE(has(refusal([&] { window.state(5); }), "outside"));
  });
  // The observer's checks count only if it did not throw.
  const Result result = solver.solve(start);
  EXPECT_TRUE(result.converged) << result.message;
  EXPECT_EQ(result.windows, 2);
}

TEST(InitialGuess, FromAnEarlierTrajectorySavesIterations) {
  for (const std::string& strategy : parallelStrategies) {
    const Deck deck = steps(500, 3).strategy(strategy).plain();
    const Result earlier = solved(pendulum(), deck, start);
    Solver solver(world(), pendulum(), deck.list);
    solver.setInitialGuess(*earlier.trajectory);
    const Result again = solver.solve(start);
    EXPECT_TRUE(isBy(strategy, again));
    EXPECT_EQ(again.nonlinearIterations, 0);

    solver.setInitialGuess(*solved(pendulum(), steps(333, 3), {1.001, 0.5}).trajectory);
    const Result nearby = solver.solve(start);
    EXPECT_LT(nearby.nonlinearIterations, earlier.nonlinearIterations);
    EXPECT_LT(componentDistance(nearby.finalState, earlier.finalState), 1e-8);

    solver.clearInitialGuess();
    EXPECT_EQ(solver.solve(start).nonlinearIterations, earlier.nonlinearIterations);
    const Result other = solve(ring(3, 0), deck, {1, 1, 1});
    EXPECT_TRUE(has(refusal([&] { solver.setInitialGuess(*other.trajectory); }), "3 unknowns"));
  }
}

std::uint64_t allocatedBytes = 0;

TEST(Memory, NonlinearSchurAllocatesNothingForTheStepsBetweenTheCuts) {
  Kokkos::Tools::Experimental::set_allocate_data_callback(
      [](Kokkos_Profiling_SpaceHandle, const char*, const void*, std::uint64_t bytes) {
        allocatedBytes += bytes;
      });
  std::uint64_t bytes[2];
  for (const int k : {0, 1}) {
    const int ratio = k == 0 ? 1000 : 10000;
    Solver solver(world(), pendulum(),
                  steps(100 * ratio, 3).strategy("Nonlinear Schur").levels(2, ratio).list);
    allocatedBytes = 0;
    EXPECT_TRUE(isBy("Nonlinear Schur", solver.solve(start)));
    bytes[k] = allocatedBytes;
  }
  Kokkos::Tools::Experimental::set_allocate_data_callback(nullptr);
  EXPECT_GT(bytes[0], 0U);
  EXPECT_LT(bytes[1], 1.2 * bytes[0]);
}

}  // namespace
}  // namespace TimeSchur::Testing
