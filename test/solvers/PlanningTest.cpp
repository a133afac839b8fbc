#include "Solving.hpp"
#include "dense/TimeSchur_DenseSetup.hpp"
#include "planning/TimeSchur_Planner.hpp"
#include "planning/TimeSchur_WindowControl.hpp"
#include "planning/TimeSchur_WindowPlan.hpp"

namespace TimeSchur::Testing {
namespace {

using namespace Details;

TEST(WindowControl, AFailureLeavesTwiceWhatLookedPromisingAndAtMostHalf) {
  const auto after = [](Index converged, Index finite) {
    WindowControl control;
    control.failed(8000, converged, finite);
    return std::pair(control.limit(), control.wantsDamping());
  };
  EXPECT_EQ(after(600, 700), std::pair(Index{1400}, false));
  EXPECT_EQ(after(100, 8000), std::pair(Index{4000}, true));
  EXPECT_EQ(after(0, 0), std::pair(Index{1000}, true));
}

TEST(WindowControl, FastConvergenceDoublesWhatHasBoundedTheWindow) {
  WindowControl control;
  control.failed(8000, 0, 0);
  const Index budget = control.predictorBudget();
  control.succeeded(1000, false, false);
  EXPECT_EQ(std::pair(control.limit(), control.wantsDamping()), std::pair(Index{1000}, false));
  control.succeeded(1000, true, false);
  control.succeeded(500, true, true);
  EXPECT_EQ(control.limit(), 2000);
  EXPECT_EQ(control.predictorBudget(), 2 * budget);
  for (int k = 0; k < 100; ++k) control.succeeded(1000, true, false);
  EXPECT_GT(control.limit(), 1e18);
}

TEST(WindowControl, WindowsThatAlwaysFailTakeABoundedShareOfTheSteps) {
  WindowControl control;
  control.failed(64, 0, 0);
  Index done = 0, wasted = 0, windows = 0;
  while (done < 1000000) {
    if (const Index steps = control.sequentialSteps(); steps > 0) {
      control.steppedSequentially(steps);
      done += steps;
    } else {
      wasted += control.limit();
      ++windows;
      control.failed(control.limit(), 0, 0);
    }
  }
  EXPECT_LT(wasted, done);
  EXPECT_LT(windows, 60);
}

std::shared_ptr<Discretization> planned(const Deck& deck) {
  return discretize(Communicator(world()), pendulum(), deck.list);
}

TEST(Planner, IteratesOnlyWhereTheStepsRepayIt) {
  const auto strategy = [](const Deck& deck, int ranks) {
    const auto own = planned(deck);
    return chooseStrategy(own->settings, *own->model, own->model->costs(), ranks).strategy;
  };
  EXPECT_EQ(strategy(steps(100, 1), 64), Strategy::Sequential);
  EXPECT_EQ(strategy(steps(10000000, 1), 64), Strategy::NonlinearSchur);
  EXPECT_EQ(strategy(steps(100, 1).strategy("Newton-Schur"), 1), Strategy::NewtonSchur);
  EXPECT_EQ(strategy(until(1).strategy("Newton-Schur"), 1), Strategy::NonlinearSchur);
}

TEST(Planner, FillsTheLanesOfEveryRankAndKeepsToGivenRatios) {
  const auto own = planned(steps(10, 1));
  const Costs& costs = own->model->costs();
  for (const int ranks : {1, 3, 50}) {
    const Index lanes = costs.lanes() * ranks;
    const Index subdomains = chooseHierarchy({}, 123456789, costs, ranks, 2).elements(1);
    EXPECT_LE(divideUp(subdomains, lanes) * lanes - subdomains, 1) << ranks;
    EXPECT_NEAR(subdomains, std::sqrt(123456789.0) / 2, lanes);
  }
  using Counts = std::vector<Index>;
  EXPECT_EQ(chooseHierarchy({{}, {10}, false, {}}, 10000, costs, 1, 2).elementCounts(),
            (Counts{10000, 1000, 100, 10}));
  EXPECT_EQ(chooseHierarchy({3, {25}, true, {}}, 10000, costs, 1, 2).elementCounts(),
            (Counts{10000, 400, 20}));
}

TEST(Planner, NoSubdomainThatForgetsIsShorterThanItsMemory) {
  for (const double memory : {20.0, 300.0, 1e5}) {
    for (const Index lanes : {1, 16, 70000}) {
      const Index count = subdomainsThatForget(1e7, memory, lanes);
      EXPECT_GE(1e7 / static_cast<double>(count), memory);
      EXPECT_GE(count, std::min<double>(lanes, 1e7 / memory) - 1);
    }
  }
}

TEST(Planner, OnlyAWindowThatKeepsItsPointsIsBoundByThem) {
  const auto own = planned(until(1));
  const auto largest = [&](bool streams) {
    return largestWindow(own->settings, Strategy::NonlinearSchur, own->model->costs(), 1, streams);
  };
  EXPECT_LE(largest(true), 1 << 21);
  if (own->model->traits().vectorWidth >= 4) {
    EXPECT_GT(largest(false), 1 << 21);
  }
}

TEST(WindowPlanner, ExpectsAGainOnlyFromARunThatIsManyMemoriesLong) {
  const auto own = planned(until(1e6));
  Integrator integrator(*own->model, own->comm);
  const WindowPlanner planner(integrator, own->settings);
  const auto cost = [&](const Forgetting& forgetting) {
    return planner.relativeCost(Method::NonStiff, forgetting, 1e6, 1e6);
  };
  EXPECT_LT(cost({10}), mostRelativeCost);
  EXPECT_GT(cost({10, {1, 0, 0, 0}}), 2 * cost({10}));
  EXPECT_GT(cost({1e5}), mostRelativeCost);
  EXPECT_EQ(cost({}), HUGE_VAL);
}

}  // namespace
}  // namespace TimeSchur::Testing
