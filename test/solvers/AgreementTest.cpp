// The promise: a converged answer is that of sequential stepping.

#include <random>

#include "InitialState.hpp"
#include "Solving.hpp"

namespace TimeSchur::Testing {
namespace {

TEST(Agreement, EveryPointOnRandomShapes) {
  const std::vector<Deck::Value> steppers{"Backward Euler",
                                          "Trapezoidal Method",
                                          "RK Explicit 4 Stage",
                                          "SDIRK 2 Stage 2nd order",
                                          "DG",
                                          "Gauss",
                                          "BDF"};
  std::mt19937 random(3);
  const auto upTo = [&](int most) { return 1 + static_cast<int>(random() % most); };
  for (int trial = 0; trial < 120; ++trial) {
    const int count = upTo(trial % 3 == 0 ? 5 : 300);
    const int levels = 1 + upTo(3);
    Deck deck = steps(count, std::min(3.0, 0.1 * count))
                    .with("Stepper/Stepper Type", steppers[trial % steppers.size()])
                    .with("Stepper/Order", upTo(6))
                    .strategy(parallelStrategies[trial % 2]);
    if (upTo(4) > 1) deck = deck.levels(levels, upTo(9)).solver("Schur Level", upTo(levels - 1));
    if (upTo(3) == 1) deck = deck.solver("Maximum Window Steps", upTo(count));
    if (upTo(3) == 1) deck = deck.solver("Initial Guess", "Constant");
    const int size = upTo(7);
    const Result result = upTo(2) == 1
                              ? solveLikeSequential(pendulum(), deck, start)
                              : solveLikeSequential(ring(size, -0.3, 0.25), deck, State(size, 1.0));
    EXPECT_EQ(result.strategy, parallelStrategies[trial % 2]);
    EXPECT_EQ(result.steps, count);
  }
}

TEST(Agreement, OnTheUsersOwnGrid) {
  Teuchos::Array<double> times;
  for (int k = 0; k <= 90; ++k) times.push_back(-1 + 0.03 * (k + 0.3 * std::sin(k)));
  for (const std::string& strategy : parallelStrategies) {
    for (const char* stepper : {"Radau IIA", "BDF2"}) {
      solveLikeSequential(
          pendulum(),
          Deck().with("Time Step Control/Time Points", times).stepper(stepper).strategy(strategy),
          start);
    }
  }
}

TEST(Agreement, AtAnyScaleOfUnits) {
  const Deck deck = steps(500, 3).strategy("Nonlinear Schur");
  const Result unit = solved(pendulum(), deck, start);
  for (const double scale : {1e-30, 1e30}) {
    const Result scaled =
        solveLikeSequential(pendulum(scale), deck, {scale * start[0], scale * start[1]});
    EXPECT_NEAR(scaled.finalState[0] / scale, unit.finalState[0], 1e-10);
    EXPECT_EQ(scaled.nonlinearIterations, unit.nonlinearIterations);
  }
}

TEST(Agreement, ATinyComponentKeepsItsDigitsBesideALargeOne) {
  // Only the tiny one is nonlinear, so a stopping test on the whole state would end too early.
  constexpr double tiny = 1e-20;
  const Model mixed = fromFunctions(
      {2,
       [](double t, const double* u, double* f) { f[0] = std::cos(t), f[1] = -u[1] * u[1] / tiny; },
       [](double, const double* u, double* j) { j[3] = -2 * u[1] / tiny; }});
  for (const std::string& strategy : parallelStrategies)
    solveLikeSequential(mixed, steps(500, 3).strategy(strategy).plain(), {2, tiny});
}

TEST(Agreement, ADecayingSolutionKeepsItsDigits) {
  const Model decay =
      fromFunctions({1, [](double, const double* u, double* f) { f[0] = -u[0] * (1 + u[0]); },
                     [](double, const double* u, double* j) { j[0] = -1 - 2 * u[0]; }});
  for (const std::string& strategy : parallelStrategies) {
    EXPECT_LT(solveLikeSequential(decay, steps(2000, 200).strategy(strategy), {1.0}).finalState[0],
              1e-80);
  }
}

TEST(Agreement, LongSubdomainsNeedOneSweepAfterTheCoarseModel) {
  const Result result = solveLikeSequential(
      pendulum(), steps(400001, 3).strategy("Nonlinear Schur").levels(2, 4000), start);
  EXPECT_TRUE(result.history.front().coarse);
  EXPECT_LT(result.criticalPathSteps, 2 * 4000);
}

TEST(Agreement, ALinearModelTakesOneDirectSolve) {
  for (const std::string& strategy : parallelStrategies) {
    const Result result = solveLikeSequential(
        linearRing(3), steps(777, 5).strategy(strategy).levels(3, 6), {1, 2, 3});
    EXPECT_EQ(result.nonlinearIterations, 1);
    EXPECT_EQ(result.levels, (std::vector<Index>{777, 130, 22}));
  }
}

TEST(Agreement, NewtonsIteratesDoNotDependOnThePartition) {
  const Deck deck = steps(600, 3).strategy("Newton-Schur").plain();
  const Result first = solved(pendulum(), deck.levels(1, 1), start);
  ASSERT_GE(first.history.size(), 4U);
  for (const auto& [levels, ratio] : {std::pair{2, 7}, {3, 5}, {5, 2}, {2, 600}}) {
    const Result other = solved(pendulum(), deck.levels(levels, ratio), start);
    ASSERT_EQ(other.history.size(), first.history.size());
    for (std::size_t k = 0; k < first.history.size(); ++k) {
      EXPECT_NEAR(other.history[k].residual, first.history[k].residual, 1e-11);
    }
  }
}

}  // namespace
}  // namespace TimeSchur::Testing
