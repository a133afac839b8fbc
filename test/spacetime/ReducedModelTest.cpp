#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <array>

#include "Chain.hpp"
#include "TimeSchur_LinearModel.hpp"

namespace TimeSchur::Testing {
namespace {

using Matrix = Tpetra::CrsMatrix<double>;
using Global = Tpetra::Map<>::global_ordinal_type;

/// u_t + speed u_x = diffusion u_xx + load, by linear elements.
struct LinearRod {
  static constexpr Global size = 90;
  double diffusion = 1;
  double speed = 0;
  double scale = 1;  // of the state

  Result solve(const SpaceTimeComm& comm, const Deck& deck) const {
    const auto map = Teuchos::rcp(new Tpetra::Map<>(size, 0, comm.space()));
    const auto tridiagonal = [&](std::array<double, 3> stencil) {
      auto matrix = Teuchos::rcp(new Matrix(map, 3));
      for (Global row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
        for (Global j = std::max<Global>(row - 1, 0); j < std::min(row + 2, size); ++j)
          matrix->insertGlobalValues(row, 1, &stencil[j - row + 1], &j);
      }
      matrix->fillComplete();
      return matrix;
    };
    const double d = diffusion * size * size;
    const double c = speed * size / 2;
    const auto load = Teuchos::rcp(new Tpetra::Vector<double>(map));
    State start;
    for (Global row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
      load->replaceGlobalValue(row, row < size / 3 ? 20 * scale : 0);
      start.push_back(scale * std::sin(row * row));
    }
    SpaceTimeSolver solver(
        comm,
        makeLinearModel({tridiagonal({-d - c, 2 * d, c - d}), tridiagonal({1. / 6, 4. / 6, 1. / 6}),
                         load, [](double t) { return 1 + std::sin(9 * t); }}),
        deck.list);
    return solver.solve(start);
  }

  Result solveLikeSequential(const SpaceTimeComm& comm, const Deck& deck) const {
    Result result = solve(comm, deck);
    EXPECT_TRUE(result.converged) << result.message << '\n' << deck.list;
    EXPECT_EQ(result.sequentialSteps, 0);
    const Result sequential = solve(comm, deck.strategy("Sequential"));
    EXPECT_TRUE(isBy("Sequential", sequential));
    EXPECT_LT(fieldDistance(result.finalState, sequential.finalState), 1e-8) << deck.list;
    return result;
  }
};

Deck byBelos(const Deck& deck) {
  return deck.levels(2, 8).strategy("Nonlinear Schur").with("Linear Solver/Type", "Belos");
}

const Deck belosDeck = byBelos(steps(128, 1));

TEST(ReducedModel, LeavesOneKrylovIterationAndThreeSweeps) {
  for (const SpaceTimeComm& comm : splits()) {
    const Result reduced = LinearRod().solveLikeSequential(comm, belosDeck);
    EXPECT_EQ(reduced.linearIterations, 1);
    EXPECT_LE(reduced.criticalPathSolves, 3 * 8 + 2 * 16 + 30);
    const Deck plain = belosDeck.with("Linear Solver/Coarse Stepper", "Backward Euler");
    EXPECT_GT(LinearRod().solveLikeSequential(comm, plain).linearIterations, 8);
  }
}

TEST(ReducedModel, StepsLikeEveryFamilyOfSteppers) {
  // The last subdomain is short, and so is its last step.
  const Deck uneven = byBelos(until(0.5).with("Time Step Control/Initial Time Step", 0.0017));
  for (const char* stepper : {"SDIRK 2 Stage 2nd order", "BDF2", "DG"}) {
    EXPECT_LE(
        LinearRod().solveLikeSequential(splits().back(), uneven.stepper(stepper)).linearIterations,
        2)
        << stepper;
  }
  const Deck withExplicitStage = uneven.stepper("EDIRK 2 Stage Theta Method");
  EXPECT_EQ(LinearRod()
                .solveLikeSequential(splits().back(), withExplicitStage.with("Stepper/theta", 0.9))
                .linearIterations,
            1);
}

TEST(ReducedModel, WorksAtAnyScaleAndForNewtonSchur) {
  for (const double scale : {1e-200, 1e200}) {
    const LinearRod rod{1, 5, scale};
    EXPECT_EQ(rod.solveLikeSequential(splits().back(), belosDeck).linearIterations, 1) << scale;
  }
  EXPECT_EQ(LinearRod()
                .solveLikeSequential(splits().back(), belosDeck.strategy("Newton-Schur"))
                .linearIterations,
            1);
}

TEST(ReducedModel, IsGivenUpWhereItsDenseWorkWouldExceedTheSweeps) {
  const Deck wide = byBelos(steps(32, 1)).stepper("BDF").with("Stepper/Order", 5);
  // Diffusive enough for the coarse step to take over, on any number of ranks.
  EXPECT_GT(LinearRod{4}.solveLikeSequential(splits().back(), wide).linearIterations, 1);
}

TEST(ReducedModel, GivesWayToAnotherExactPreconditionerOnWaves) {
  for (const int count : {64, 4096}) {
    const Deck undamped =
        byBelos(steps(count, 1)).levels(2, count / 8).stepper("RK Implicit Midpoint");
    EXPECT_EQ((LinearRod{0, 1}.solveLikeSequential(splits().back(), undamped).linearIterations), 1);
  }
}

// On one rank, since with more the march affords further windows.
TEST(ReducedModel, GivesWayToSequentialStepsOnUnresolvedWaves) {
  const SpaceTimeComm alone(Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF)), 1);
  const Deck deck = steps(65536, 6400).stepper("RK Implicit Midpoint");
  const LinearRod rod{0, 1};
  const Result result = rod.solve(alone, deck);
  ASSERT_TRUE(result.converged) << result.message;
  EXPECT_TRUE(has(result.strategyReason, "on the steps were sequential")) << result.strategyReason;
  EXPECT_EQ(result.finalState, rod.solve(alone, deck.strategy("Sequential")).finalState);
  for (const Iterate& iterate : result.history) EXPECT_TRUE(std::isfinite(iterate.update));
}

TEST(ReducedModel, ByDefaultLeavesTwoSweepsInLanes) {
  for (const SpaceTimeComm& comm : splits()) {
    const Result result =
        LinearRod().solveLikeSequential(comm, steps(4096, 1).strategy("Nonlinear Schur"));
    EXPECT_EQ(result.linearIterations, 0);
    EXPECT_LT(result.spatialSolves, 2.1 * 4096);
    EXPECT_GT(result.simdWidth, 1);
  }
}

}  // namespace
}  // namespace TimeSchur::Testing
