#include "InitialState.hpp"
#include "Solving.hpp"

namespace TimeSchur::Testing {
namespace {

Deck within(double tolerance, double finalTime) {
  return until(finalTime)
      .with("Time Step Control/Maximum Relative Error", tolerance)
      .with("Time Step Control/Maximum Absolute Error", tolerance);
}

/// The largest distance of a state from one step of `deck` after the state before it.
double largestDefect(const Result& result, const Deck& deck) {
  const State states = everyPoint(*result.trajectory);
  double largest = 0;
  for (Index point = 0; point < result.steps; ++point) {
    const auto at = states.begin() + 2 * point;
    const Teuchos::Array<double> times(
        State{result.trajectory->time(point), result.trajectory->time(point + 1)});
    const State next =
        solved(pendulum(), deck.with("Time Step Control/Time Points", times), {at[0], at[1]})
            .finalState;
    for (int i = 0; i < 2; ++i)
      largest = std::max(largest, std::abs(next[i] - at[2 + i]) / (1 + std::abs(next[i])));
  }
  return largest;
}

TEST(ErrorControl, TheErrorFollowsTheTolerance) {
  const State exact =
      solve(pendulum(), steps(400, 10).stepper("Gauss").with("Stepper/Stages", 4), start)
          .finalState;
  for (const std::string& strategy : allStrategies) {
    for (const char* stepper : {"Automatic", "Dormand-Prince 5"}) {
      Index fewer = 0;
      for (const double tolerance : {1e-4, 1e-7, 1e-10}) {
        const Result result = solve(pendulum(),
                                    within(tolerance, 10)
                                        .with("Time Step Control/Maximum Time Step", 10.0)
                                        .stepper(stepper)
                                        .strategy(strategy),
                                    start);
        ASSERT_TRUE(result.converged) << result.message;
        EXPECT_LT(normwiseDistance(result.finalState, exact), 30 * tolerance)
            << strategy << ", " << stepper;
        EXPECT_LE(result.errorEstimate.value_or(2), 1);
        EXPECT_EQ(result.finalTime, 10);
        EXPECT_GT(result.steps, std::exchange(fewer, result.steps));
        EXPECT_EQ(result.sequentialSteps, strategy == "Sequential" ? result.steps : 0);
      }
    }
  }
}

TEST(ErrorControl, EachStepIsTheSteppersAndACutAddsAFifthOfTheToleranceAtMost) {
  const std::string stepper = "SDIRK 2 Stage 2nd order";
  for (const std::string& strategy : allStrategies) {
    const Result result = solved(
        pendulum(),
        within(1e-6, 10).stepper(stepper).strategy(strategy).solver("Maximum Window Steps", 100),
        start);
    EXPECT_GT(result.windows, 2);
    EXPECT_LT(largestDefect(result, Deck().stepper(stepper).strategy("Sequential")),
              strategy == "Sequential" ? 1e-10 : 0.2 * 1e-6)
        << strategy;
  }
}

TEST(ErrorControl, FindsJumpsWhateverTheUnitsOfTheMass) {
  for (const double mass : {1e-12, 1.0, 1e12}) {
    for (int k = 0; k < 12; ++k) {
      const double jump = 0.4 + 0.0137 * k;
      const Model model = fromFunctions(
          {1,
           [=](double t, const double* /*u*/, double* f) { f[0] = t < jump ? 0 : mass; },
           [](double /*t*/, const double* /*u*/, double* j) { j[0] = 0; },
           {mass}});
      EXPECT_NEAR(solve(model, within(1e-9, 1).strategy("Sequential"), {1}).finalState[0], 2 - jump,
                  1e-7)
          << mass << ", " << jump;
    }
  }
}

// u' = -k (u - sin t - s(t)) + cos t. The smooth part of f must not hide a jump or a kink in s.
TEST(ErrorControl, FindsSmallJumpsAndKinksOnAStiffSmoothPath) {
  for (const double k : {30.0, 100.0}) {
    for (const bool isKink : {false, true}) {
      for (int trial = 0; trial < 40; ++trial) {
        const double late = (0.05 + 0.05 * trial) / k;
        const auto source = [=](double t) {
          return t < 1 - late ? 0 : isKink ? t - (1 - late) : 0.05;
        };
        const Model model = scalar(
            [=](double t, double u) { return -k * (u - std::sin(t) - source(t)) + std::cos(t); },
            [=](double, double) { return -k; });
        const double rise = -std::expm1(-k * late);
        EXPECT_NEAR(solve(model, within(1e-6, 1).strategy("Sequential"), {0}).finalState[0],
                    std::sin(1) + (isKink ? late - rise / k : 0.05 * rise), 5e-5)
            << k << ", " << late << (isKink ? ", kink" : ", jump");
      }
    }
  }
}

// Until the switch the solution has no size that the automatic absolute tolerance could follow.
TEST(ErrorControl, ASwitchStartsASolutionFromRest) {
  for (const char* strategy : {"Sequential", "Nonlinear Schur"}) {
    for (const bool isRamp : {false, true}) {
      const Model model = scalar(
          [=](double t, double u) {
            return (t < 0.3 ? 0 : isRamp ? t - 0.3 : 1) - u;
          },
          [](double, double) { return -1.0; });
      const Deck deck = until(1).with("Time Step Control/Maximum Relative Error", 1e-8);
      const Result result = solve(model, deck.strategy(strategy), {0});
      const double rise = -std::expm1(-0.7);
      EXPECT_TRUE(result.converged) << result.message;
      EXPECT_NEAR(result.finalState[0], isRamp ? 0.7 - rise : rise, 1e-8) << strategy;
    }
  }
}

TEST(ErrorControl, APoleIsNoSwitch) {
  for (const double power : {-1.0, -2.0}) {
    const Model model = scalar([=](double t, double) { return t > 1 ? std::pow(t - 1, power) : 0; },
                               [](double, double) { return 0.0; });
    const Deck deck = until(2).with("Time Step Control/Maximum Relative Error", 1e-6);
    EXPECT_FALSE(solve(model, deck, {0}).converged) << power;
  }
}

TEST(ErrorControl, ALateStartFromZeroKeepsItsTolerance) {
  constexpr double start = 1e8;
  constexpr double span = 1.0 / 16;
  const Model model = fromFunctions({2,
                                     [](double, const double* u, double* f) {
                                       f[0] = u[1];
                                       f[1] = 1e6 * (1 - u[0]);
                                     },
                                     [](double, const double*, double* jacobian) {
                                       jacobian[0] = jacobian[3] = 0;
                                       jacobian[1] = 1;
                                       jacobian[2] = -1e6;
                                     }});
  const Deck deck = until(start + span)
                        .with("Time Step Control/Initial Time", start)
                        .with("Time Step Control/Maximum Relative Error", 1e-6)
                        .stepper("SDIRK 2 Stage 2nd order");
  const Result result = solve(model, deck.strategy("Sequential"), {0, 0});
  EXPECT_TRUE(result.converged) << result.message;
  EXPECT_NEAR(result.finalState[0], 1 - std::cos(1e3 * span), 1e-3);  // of 5,000 local errors
}

TEST(ErrorControl, ManyStepsHaveAShortCriticalPath) {
  const Result result =
      solve(pendulum(), within(1e-11, 10).stepper("Trapezoidal Method").strategy("Nonlinear Schur"),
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

TEST(ErrorControl, DoesNotDampASmallGrowingMode) {
  const Model logistic = scalar([](double, double u) { return u * (1 - u); },
                                [](double, double u) { return 1 - 2 * u; });
  for (const std::string& strategy : allStrategies) {
    EXPECT_NEAR(solve(logistic, within(1e-8, 1e4).strategy(strategy), {1e-6}).finalState[0], 1,
                1e-7)
        << strategy;
  }
}

TEST(ErrorControl, FindsPulsesAndTheirEdges) {
  const auto zero = [](double, double) { return 0.0; };
  for (const std::string& strategy : allStrategies) {
    for (const char* stepper : {"Radau IIA", "Gauss", "RK Explicit 4 Stage"}) {
      const Deck deck = within(1e-8, 72).stepper(stepper).strategy(strategy);
      for (int k = 0; k < 8; ++k) {
        const Model dose = scalar(
            [on = 40 + 1.37 * k](double t, double) { return t > on && t < on + 1 ? 1 : 0; }, zero);
        EXPECT_NEAR(solve(dose, deck, {1.0}).finalState[0], 2, 1e-5) << strategy << ", " << stepper;
      }
      const Model flash =
          scalar([](double t, double) { return t > 50 && t < 50.05 ? 20 : 0; }, zero);
      EXPECT_NEAR(
          solve(flash, deck.with("Time Step Control/Maximum Time Step", 0.04), {1.0}).finalState[0],
          2, 1e-5);
    }
  }
}

TEST(ErrorControl, IsNotFooledByAPeriodThatDividesTheSpan) {
  const Model hum = scalar([](double t, double) { return std::pow(std::sin(2 * M_PI * t), 2); },
                           [](double, double) { return 0.0; });
  EXPECT_NEAR(solve(hum, within(1e-8, 256).stepper("RK Explicit 4 Stage"), {0.0}).finalState[0],
              128, 1e-2);
}

TEST(ErrorControl, ASlidingModeEndsInAnErrorAndNotACrawl) {
  const Model friction =
      scalar([](double, double u) { return u > 0 ? -1 : 1; }, [](double, double) { return 0.0; });
  for (const std::string& strategy : allStrategies) {
    const Result result = solve(friction,
                                within(1e-8, 2).strategy(strategy).with(
                                    "Time Step Control/Maximum Number of Time Steps", 100000),
                                {1.0});
    EXPECT_TRUE(!result.converged && has(result.message, "slides")) << result.message;
    EXPECT_NEAR(result.finalTime, 1, 0.01);
    EXPECT_LT(result.windows, 2000);
  }
}

TEST(ErrorControl, ABurstOfShortStepsIsNoCrawl) {
  // Van der Pol's oscillator, which dies out after t = 1.
  const auto gain = [](double t, double x) { return 1e5 * ((t < 1 ? 1 : -1) - x * x); };
  const Model burst = fromFunctions({2,
                                     [=](double t, const double* u, double* f) {
                                       f[0] = u[1], f[1] = gain(t, u[0]) * u[1] - 1e8 * u[0];
                                     },
                                     [=](double t, const double* u, double* j) {
                                       j[1] = 1, j[2] = -2e5 * u[0] * u[1] - 1e8,
                                       j[3] = gain(t, u[0]);
                                     }});
  const Result result = solve(burst, within(1e-4, 1e4).strategy("Nonlinear Schur"), {2, 0});
  EXPECT_TRUE(result.converged) << result.message;
  EXPECT_GT(result.steps, 40000);
  EXPECT_NEAR(result.finalState[0], 0, 1e-4);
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
