// Square roots at zero, where Newton's method within a step needs its safeguards.

#include "Solving.hpp"

namespace TimeSchur::Testing {
namespace {

/// u' = inflow - sqrt(u - outlet): a tank that is filled from `opening` on.
Model tank(double outlet, double opening) {
  const auto outflow = [=](double u) { return std::sqrt(std::abs(u - outlet) + 1e-60); };
  return scalar([=](double t, double u) { return (t > opening ? 1 : 0) - outflow(u); },
                [=](double, double u) { return (u < outlet ? 0.5 : -0.5) / outflow(u); });
}

TEST(HugeSlopes, DoNotFreezeBackwardEuler) {
  constexpr double h = 1.0 / 512;
  for (const int idleSteps : {0, 256}) {
    double level = 0;
    for (int step = idleSteps; step < 512; ++step)
      level = std::pow(std::sqrt(h * h / 4 + level + h) - h / 2, 2);
    for (const std::string& strategy : allStrategies) {
      const Result result =
          solve(tank(1, (idleSteps + 0.5) * h), steps(512, 1).strategy(strategy), {1.0});
      EXPECT_TRUE(isBy(strategy, result));
      EXPECT_NEAR(result.finalState[0], 1 + level, 1e-8) << strategy << ' ' << idleSteps;
    }
  }
}

TEST(HugeSlopes, DoNotFreezeOtherSteppers) {
  // The level s^2 is reached at t = -2 s - 2 log(1 - s).
  const double filled = -1 - 2 * std::log(0.5);
  for (const std::string& strategy : allStrategies) {
    for (const Deck& deck :
         {steps(2000, filled).stepper("DG"), steps(2000, filled).stepper("BDF2"),
          steps(2000, filled).stepper("SDIRK 2 Stage 2nd order"), until(filled)}) {
      const Result result = solve(tank(1, -1), deck.strategy(strategy), {1.0});
      EXPECT_TRUE(result.converged) << result.message;
      EXPECT_TRUE(result.errorEstimate || isBy(strategy, result)) << strategy << '\n' << deck.list;
      EXPECT_NEAR(result.finalState[0], 1.25, 1e-5) << strategy << '\n' << deck.list;
    }
  }
}

/// Two tanks at one level, joined by an orifice; the first is filled, so p + q grows as t.
Model joinedTanks(double smoothing) {
  const auto root = [=](const double* u) { return std::sqrt(std::abs(u[0] - u[1]) + smoothing); };
  return fromFunctions({2,
                        [=](double, const double* u, double* f) {
                          f[1] = (u[0] - u[1]) / root(u);
                          f[0] = 1 - f[1];
                        },
                        [=](double, const double* u, double* j) {
                          j[1] = j[2] =
                              (1 - std::abs(u[0] - u[1]) / (2 * root(u) * root(u))) / root(u);
                          j[0] = j[3] = -j[1];
                        }});
}

TEST(HugeSlopes, BetweenComponentsGiveTheAnswerOrAFailure) {
  // p - q = s^2 at t = -s - log(1 - 2 s) / 2.
  const double end = -0.4 - std::log(0.2) / 2;
  for (const std::string& strategy : allStrategies) {
    for (const Deck& deck : {steps(500, end), steps(777, end), until(end)}) {
      for (int digits = 20; digits <= 60; digits += 2) {
        SCOPED_TRACE(testing::Message() << strategy << ", " << digits << " digits\n" << deck.list);
        const Result result =
            solve(joinedTanks(std::pow(10, -digits)), deck.strategy(strategy), {100, 100});
        const State& u = result.finalState;
        EXPECT_NEAR(u[0] + u[1], 200 + result.finalTime, 1e-5);
        if (result.converged) {
          EXPECT_NEAR(u[0] - u[1], 0.16, 5e-4);
        } else {
          EXPECT_GT(digits, 30) << result.message;  // the matrix is singular to round-off
          EXPECT_LT(result.steps, 100000) << result.message;
        }
      }
    }
  }
}

TEST(HugeSlopes, InAConstraintDoNotFreezeIt) {
  // p' = 1 - q, r' = q, 0 = q - sqrt(p - r). One step of length 1 has q^2 = 1 - 2 q.
  const auto root = [](const double* u) { return std::sqrt(u[0] - u[1] + 1e-32); };
  const Model orifice = fromFunctions({3,
                                       [=](double, const double* u, double* f) {
                                         f[0] = 1 - u[2], f[1] = u[2], f[2] = u[2] - root(u);
                                       },
                                       [=](double, const double* u, double* j) {
                                         j[2] = -1, j[5] = j[8] = 1, j[7] = 0.5 / root(u),
                                         j[6] = -j[7];
                                       },
                                       {1, 0, 0, 0, 1, 0, 0, 0, 0}});
  const Result result = solve(orifice, steps(1, 1), {1, 1, 1e-16});
  EXPECT_TRUE(result.converged) << result.message;
  EXPECT_NEAR(result.finalState[2], std::sqrt(2) - 1, 1e-8);
}

TEST(HugeSlopes, ThatRoundingKeepsUpAreGotPast) {
  // The position's first moves are lost in rounding, so the slope stays huge.
  const auto root = [](const double* u) { return std::sqrt(std::abs(u[0] - 1) + 1e-60); };
  const Model pushed = fromFunctions({2,
                                      [=](double, const double* u, double* f) {
                                        f[0] = u[1];
                                        f[1] = 1 - root(u);
                                      },
                                      [=](double, const double* u, double* j) {
                                        j[1] = 1;
                                        j[2] = (u[0] < 1 ? 0.5 : -0.5) / root(u);
                                      }});
  for (const std::string& strategy : allStrategies) {
    const Result result =
        solved(pushed, until(1).strategy(strategy).solver("Maximum Window Steps", 512), {1, 0});
    // With d = x - 1, the energy v^2 / 2 - d + 2/3 d^1.5 stays zero. SciPy's DOP853 gives x(1).
    const double d = result.finalState[0] - 1;
    EXPECT_NEAR(d, 0.38909, 1e-5);
    EXPECT_NEAR(result.finalState[1], std::sqrt(2 * d - 4 * std::pow(d, 1.5) / 3), 1e-5);
    EXPECT_LT(result.steps, 1000) << strategy;
  }
}

TEST(Kinks, DoNotTrapNewtonInACycle) {
  // Torricelli's tank, which is empty at t = 2.
  for (const double floor : {0.0, 1.0}) {
    const Model draining =
        scalar([=](double, double u) { return -std::sqrt(std::max(u - floor, 0.0)); },
               [=](double, double u) { return u > floor ? -0.5 / std::sqrt(u - floor) : 0; });
    for (const std::string& strategy : allStrategies) {
      const Result result = solve(draining, steps(1000, 3).strategy(strategy), {floor + 1});
      EXPECT_TRUE(isBy(strategy, result)) << floor;
      EXPECT_NEAR(result.finalState[0], floor, 1e-8) << strategy;
    }
  }
}

}  // namespace
}  // namespace TimeSchur::Testing
