#include <Teuchos_DefaultMpiComm.hpp>

#include "Chain.hpp"

namespace TimeSchur::Testing {
namespace {

const Deck workDeck = steps(24, 1).levels(2, 4).strategy("Nonlinear Schur").plain();

Result solveLinear(const SpaceTimeComm& comm, const Deck& deck) {
  Chain chain;
  chain.reaction = 0;
  return solve(comm, chain, deck.with("Linear Solver/Model", "Constant Linear"));
}

// Two sweeps, and one extension with a column for each unknown on each rank in time.
TEST(FieldCounters, EachColumnOfASolveCounts) {
  for (const SpaceTimeComm& comm : splits()) {
    const Result result = solveLinear(comm, workDeck.with("Linear Solver/Type", "Direct"));
    ASSERT_EQ(result.nonlinearIterations, 1);
    EXPECT_EQ(result.criticalPathSolves, 4 * (2 + Chain::size));
    EXPECT_EQ(result.spatialSolves, 2 * 24 + 4 * Chain::size * comm.time()->getSize());
  }
}

// Each sweep has 4 steps on the path and 24 in all. Each coarse propagation has 6 in both.
TEST(FieldCounters, CoarseStepsFollowEachOther) {
  for (const SpaceTimeComm& comm : splits()) {
    const Result result =
        solveLinear(comm, workDeck.with("Linear Solver/Type", "Belos")
                              .with("Linear Solver/Coarse Stepper", "Backward Euler"));
    ASSERT_EQ(result.nonlinearIterations, 1);
    const Index sweeps = 2 + result.linearIterations + 1;  // the iterates, GMRES, its last residual
    const Index propagations =
        2 + result.linearIterations + 1;  // the estimates, GMRES, its solution
    EXPECT_EQ(result.criticalPathSteps, 4 * sweeps + 6 * propagations);
    EXPECT_EQ(result.totalSteps, 24 * sweeps + 6 * propagations);
  }
}

// Newton's method takes more solves in some subdomains than in others. A held matrix that they
// share would make that depend on a rank's other subdomains, so none is held.
TEST(FieldCounters, ThePathDoesNotDependOnTheRanks) {
  const SpaceTimeComm alone(Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF)), 1);
  Chain chain;
  chain.reaction = 30;
  const Deck deck =
      workDeck.with("Linear Solver/Type", "Direct").with("Linear Solver/Stored Jacobians", 0);
  const auto solveOn = [&](const SpaceTimeComm& comm) {
    SpaceTimeSolver solver(comm, chain.on(comm), deck.list);
    return solver.solve(State(Chain::size, 0.0));
  };
  const Result one = solveOn(alone);
  const Result all = solveOn(splits().front());
  ASSERT_TRUE(one.converged) << one.message;
  EXPECT_EQ(all.criticalPathSolves, one.criticalPathSolves);
  EXPECT_EQ(all.spatialSolves, one.spatialSolves);
  EXPECT_GT(6 * one.criticalPathSolves, one.spatialSolves);
}

}  // namespace
}  // namespace TimeSchur::Testing
