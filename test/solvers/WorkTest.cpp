#include "InitialState.hpp"
#include "Solving.hpp"
#include "model/TimeSchur_Work.hpp"

namespace TimeSchur::Testing {
namespace {

TEST(WorkLedger, EachSweepWaitsForItsBusiestSubdomainOnAnyRank) {
  const Details::Communicator comm(world());
  Details::WorkLedger ledger;
  // Each rank is the busiest once, and then in its last subdomain.
  for (int busiest = 0; busiest < comm.size(); ++busiest)
    ledger.addShared({{1, 2, 0}, {comm.rank() == busiest ? 10 : 1, 3, 1}});
  ledger.addShared({});
  const Index ranks = comm.size();
  const Details::WorkLedger::Totals totals = ledger.settle(comm);
  EXPECT_EQ(totals.criticalPath.steps, 10 * ranks);
  EXPECT_EQ(totals.criticalPath.solves, 3 * ranks);
  EXPECT_EQ(totals.all.steps, ranks * (2 * ranks + 9));
  EXPECT_EQ(totals.all.factorizations, ranks * ranks);
}

TEST(WorkLedger, WhatEveryRankRepeatsCountsOnce) {
  const Details::Communicator comm(world());
  Details::WorkLedger ledger;
  for (const Index sweeps : {1, 2}) {
    ledger.addReplicated({{5, 0, 0}, {7, 0, 0}});
    EXPECT_EQ(ledger.settle(comm).all.steps, 12 * sweeps);
    EXPECT_EQ(ledger.settle(comm).criticalPath.steps, 7 * sweeps);
  }
}

TEST(Counters, SequentialStepsAreAllOnThePath) {
  const Result result = solve(pendulum(), steps(403, 3).strategy("Sequential"), start);
  EXPECT_EQ(result.criticalPathSteps, 403);
  EXPECT_EQ(result.totalSteps, 403);
}

TEST(Counters, EachIterateCostsOneSubdomainOnThePath) {
  for (const std::string& strategy : parallelStrategies) {
    const Result result =
        solve(pendulum(), steps(403, 3).levels(2, 20).plain().strategy(strategy), start);
    ASSERT_GT(result.nonlinearIterations, 2);
    EXPECT_EQ(result.criticalPathSteps, 20 * (result.nonlinearIterations + 1)) << strategy;
    EXPECT_EQ(result.totalSteps, 403 * (result.nonlinearIterations + 1)) << strategy;
  }
}

TEST(Counters, AStepThatFailsIsCounted) {
  const Model growth =
      scalar([](double, double u) { return 4 * u; }, [](double, double) { return 4.0; });
  EXPECT_EQ(solve(growth, steps(4, 1).strategy("Sequential"), {1.0}).totalSteps, 1);
}

}  // namespace
}  // namespace TimeSchur::Testing
