#include "Solving.hpp"

namespace TimeSchur::Testing {
namespace {

const State start{1.0, 0.5};

Deck within(double tolerance, double finalTime) {
  return until(finalTime)
      .with("Time Step Control/Maximum Relative Error", tolerance)
      .with("Time Step Control/Maximum Absolute Error", tolerance);
}

Deck onGridOf(const Result& result) {
  Teuchos::Array<double> times;
  for (Index point = 0; point <= result.steps; ++point)
    times.push_back(result.trajectory->time(point));
  return Deck().with("Time Step Control/Time Points", times).strategy("Sequential");
}

TEST(ErrorControl, TheErrorFollowsTheTolerance) {
  const State exact =
      solve(pendulum(), steps(400, 10).stepper("Gauss").with("Stepper/Stages", 4), start)
          .finalState;
  for (const std::string& strategy : allStrategies) {
    for (const char* stepper : {"Automatic", "Dormand-Prince 5"}) {
      Index fewer = 0;
      for (const double tolerance : {1e-4, 1e-7, 1e-10}) {
        const Result result =
            solve(pendulum(), within(tolerance, 10).stepper(stepper).strategy(strategy), start);
        ASSERT_TRUE(result.converged) << result.message;
        EXPECT_LT(relativeDistance(result.finalState, exact), 30 * tolerance)
            << strategy << ", " << stepper;
        EXPECT_LE(result.errorEstimate.value_or(2), 1);
        EXPECT_EQ(result.finalTime, 10);
        EXPECT_GT(result.steps, std::exchange(fewer, result.steps));
        EXPECT_EQ(result.sequentialSteps, strategy == "Sequential" ? result.steps : 0);
      }
    }
  }
}

TEST(ErrorControl, GivesSequentialSteppingOnTheGridItChose) {
  for (const std::string& strategy : allStrategies) {
    const Result result = solve(pendulum(),
                                within(1e-6, 10)
                                    .stepper("SDIRK 2 Stage 2nd order")
                                    .strategy(strategy)
                                    .solver("Maximum Window Steps", 100),
                                start);
    const Result again =
        solve(pendulum(), onGridOf(result).stepper("SDIRK 2 Stage 2nd order"), start);
    EXPECT_GT(result.windows, 2);
    EXPECT_LT(relativeDistance(everyPoint(*result.trajectory), everyPoint(*again.trajectory)),
              1e-8);
  }
}

TEST(ErrorControl, ManyStepsHaveAShortCriticalPath) {
  const Result result =
      solve(pendulum(), within(1e-10, 10).stepper("Trapezoidal Method").strategy("Nonlinear Schur"),
            start);
  EXPECT_LT(5 * result.criticalPathSteps, result.steps);
}

// u' = -k (u - cos t) - sin t, and a jump in the forcing at t = 2.
TEST(ErrorControl, ResolvesAStiffTransientAndAJumpInFewSteps) {
  constexpr double k = 1e7;
  const Model stiff =
      fromFunctions({1,
                     [](double t, const double* u, double* f) {
                       f[0] = -k * (u[0] - std::cos(t) - (t > 2 ? 1 : 0)) - std::sin(t);
                     },
                     [](double, const double*, double* j) { j[0] = -k; }});
  for (const std::string& strategy : allStrategies) {
    const Result result = solve(stiff, within(1e-7, 5).strategy(strategy), {3.0});
    ASSERT_TRUE(result.converged) << result.message;
    EXPECT_NEAR(result.finalState[0], 1 + std::cos(5), 1e-6);
    EXPECT_LT(result.steps, 1000);
  }
}

TEST(ErrorControl, ABlowUpEndsNearItsTime) {
  const Model square =
      fromFunctions({1, [](double, const double* u, double* f) { f[0] = u[0] * u[0]; },
                     [](double, const double* u, double* j) { j[0] = 2 * u[0]; }});
  for (const std::string& strategy : allStrategies) {
    const Result result = solve(square, until(2).strategy(strategy), {1.0});
    EXPECT_TRUE(!result.converged && has(result.message, "blows up")) << result.message;
    EXPECT_NEAR(result.finalTime, 1, 1e-5);
  }
}

TEST(ErrorControl, GivesUpAtTheStepLimit) {
  for (const std::string& strategy : allStrategies) {
    const Result result = solve(pendulum(),
                                within(1e-12, 100)
                                    .stepper("Backward Euler")
                                    .strategy(strategy)
                                    .with("Time Step Control/Maximum Number of Time Steps", 1000),
                                start);
    EXPECT_TRUE(!result.converged && has(result.message, "Maximum Number of Time Steps"))
        << result.message;
  }
}

}  // namespace
}  // namespace TimeSchur::Testing
