#include <stdexcept>

#include "InitialState.hpp"
#include "Solving.hpp"

namespace TimeSchur::Testing {
namespace {

Model square() {
  return scalar([](double, double u) { return u * u; }, [](double, double u) { return 2 * u; });
}

/// x' = -x y, 0 = y - x^2; so x = 1 / sqrt(1 + 2 t) from x = 1.
Model constrained(const State& mass = {1, 0, 0, 0}) {
  return fromFunctions({2,
                        [=](double, const double* u, double* f) {
                          f[0] = -u[0] * u[1];
                          f[1] = u[1] - u[0] * u[0] + mass[2] * f[0];
                        },
                        [=](double, const double* u, double* j) {
                          j[0] = -u[1];
                          j[1] = -u[0];
                          j[2] = -2 * u[0] + mass[2] * j[0];
                          j[3] = 1 + mass[2] * j[1];
                        },
                        mass});
}

TEST(Windows, CureALongHorizonThatOneWindowFailsOn) {
  const Model predation = fromFunctions({2,
                                         [](double, const double* u, double* f) {
                                           f[0] = (3 - 0.2 * u[1]) * u[0];
                                           f[1] = (0.1 * u[0] - 2) * u[1];
                                         },
                                         [](double, const double* u, double* j) {
                                           j[0] = 3 - 0.2 * u[1];
                                           j[1] = -0.2 * u[0];
                                           j[2] = 0.1 * u[1];
                                           j[3] = 0.1 * u[0] - 2;
                                         }});
  for (const std::string& strategy : parallelStrategies) {
    const Deck deck = steps(3000, 30)
                          .stepper("RK Implicit Midpoint")
                          .strategy(strategy)
                          .with("Hierarchy/Coarsening Ratio", 10);
    const Result failed = solve(predation, deck.plain().solver("Maximum Iterations", 20), {10, 40});
    EXPECT_FALSE(failed.converged);
    EXPECT_TRUE(has(failed.message, "iteration")) << failed.message;
    const Result cured =
        solveLikeSequential(predation, deck.solver("Initial Guess", "Constant"), {10, 40});
    EXPECT_GT(cured.windows, 1);
  }
}

TEST(Windows, SurviveIteratesOutsideTheDomain) {
  const Model root = scalar([](double, double u) { return -std::sqrt(u); },
                            [](double, double u) { return -0.5 / std::sqrt(u); });
  for (const std::string& strategy : parallelStrategies) {
    const Deck deck = steps(190, 1.9).strategy(strategy).solver("Initial Guess", "Constant");
    const Result failed = solve(root, deck.plain(), {1.0});
    EXPECT_TRUE(!failed.converged && has(failed.message, "a step fails")) << failed.message;
    const Result survived = solveLikeSequential(root, deck, {1.0});
    EXPECT_TRUE(isBy(strategy, survived));
    EXPECT_GT(survived.windows, 1);
  }
}

TEST(Windows, FindTheBranchOfSequentialSteppingOnAStiffOscillator) {
  constexpr double mu = 50;
  const Model relaxation = fromFunctions({2,
                                          [](double, const double* u, double* f) {
                                            f[0] = u[1];
                                            f[1] = mu * (1 - u[0] * u[0]) * u[1] - u[0];
                                          },
                                          [](double, const double* u, double* j) {
                                            j[1] = 1;
                                            j[2] = -2 * mu * u[0] * u[1] - 1;
                                            j[3] = mu * (1 - u[0] * u[0]);
                                          }});
  for (const std::string& strategy : parallelStrategies) {
    const Result result =
        solveLikeSequential(relaxation, steps(40000, 100).strategy(strategy), {2, 0});
    EXPECT_TRUE(isBy(strategy, result));
    // Windows of a few steps each would be sequential stepping by another name.
    EXPECT_LT(result.windows, 40);
  }
}

TEST(LinearModels, StayOnAnUnstableEquilibrium) {
  Functions loan{1, [](double, const double* u, double* f) { f[0] = 0.25 * u[0] - 256; },
                 [](double, const double*, double* j) { j[0] = 0.25; }};
  loan.isLinear = true;
  for (const std::string& strategy : parallelStrategies) {
    const Result result =
        Solver(world(), fromFunctions(loan), steps(3000, 300).strategy(strategy).list)
            .solve({1024.0});
    EXPECT_TRUE(isBy(strategy, result));
    EXPECT_EQ(result.finalState[0], 1024);
  }
}

TEST(LinearModels, KeepTheDigitsOfADecayInOneSolve) {
  Functions decay{1, [](double, const double* u, double* f) { f[0] = -u[0]; },
                  [](double, const double*, double* j) { j[0] = -1; }};
  decay.isLinear = true;
  for (const std::string& strategy : parallelStrategies) {
    const Result result =
        Solver(world(), fromFunctions(decay), steps(2000, 200).strategy(strategy).list)
            .solve({1.0});
    EXPECT_TRUE(isBy(strategy, result));
    EXPECT_NEAR(result.finalState[0] * std::pow(1.1, 2000), 1, 1e-10);
    EXPECT_EQ(result.nonlinearIterations, 1);
  }
}

TEST(LinearModels, KeepTheirSlowModeBesideAFastExchange) {
  // A and B exchange fast, and B decays; the steps then scale A + B by 1 / (1 + h / 2).
  constexpr double fast = 1e13;
  Functions kinetics{
      2,
      [](double, const double* u, double* f) {
        f[0] = fast * (u[1] - u[0]);
        f[1] = -f[0] - u[1];
      },
      [](double, const double*, double* j) { j[0] = -fast, j[1] = j[2] = fast, j[3] = -fast - 1; }};
  kinetics.isLinear = true;
  for (const std::string& strategy : allStrategies) {
    const Result result =
        solve(fromFunctions(kinetics), steps(70, 1).strategy(strategy), {0.5, 0.5});
    EXPECT_TRUE(isBy(strategy, result));
    EXPECT_NEAR(result.finalState[0] + result.finalState[1], std::pow(1 + 0.5 / 70, -70), 1e-8)
        << strategy;
  }
}

TEST(Faults, ABlowUpNamesItsTimeAndKeepsTheTrajectory) {
  const Result sequential = solve(square(), steps(200, 2).strategy("Sequential"), {1.0});
  for (const std::string& strategy : allStrategies) {
    Solver solver(world(), square(), steps(200, 2).strategy(strategy).list);
    solver.keepTrajectory();
    const Result result = solver.solve({1.0});
    EXPECT_FALSE(result.converged);
    EXPECT_NEAR(result.finalTime, 0.93, 1e-12);
    EXPECT_TRUE(has(result.message, "t = 0.93") && has(result.message, "blow up"))
        << result.message;
    EXPECT_LT(
        componentDistance(everyPoint(*result.trajectory), everyPoint(*sequential.trajectory), 1),
        1e-8);
    EXPECT_TRUE(solver.solve({-1.0}).converged);
  }
}

TEST(Faults, ASingularStepIsNamed) {
  const Model growth =
      scalar([](double, double u) { return 4 * u; }, [](double, double) { return 4.0; });
  for (const std::string& strategy : allStrategies) {
    const Result result = solve(growth, steps(4, 1).strategy(strategy), {1.0});
    EXPECT_TRUE(!result.converged && has(result.message, "singular")) << result.message;
    EXPECT_EQ(everyPoint(*result.trajectory), State{1.0});
  }
}

TEST(Faults, OnOneRankEndTheSolveOnAll) {
  const bool isFaulty = world()->getRank() + 1 == world()->getSize();
  const auto minusOne = [](double, double) { return -1.0; };
  const Model throwing = scalar(
      [=](double t, double u) {
        return isFaulty && t > 0.9 ? throw std::runtime_error("no data") : -u;
      },
      minusOne);
  const Model poisoned =
      scalar([=](double t, double u) { return isFaulty && t > 0.9 ? NAN : -u; }, minusOne);
  for (const std::string& strategy : allStrategies) {
    for (const Deck& deck : {steps(400, 1).strategy(strategy), until(1).strategy(strategy)}) {
      const Result threw = solve(throwing, deck, {1.0});
      EXPECT_TRUE(!threw.converged && has(threw.message, "no data")) << threw.message;
      // Short windows could leave the faulty rank without steps, and then the answer is right.
      const Result gaveNaN = solve(poisoned, deck.solver("Windows", "None"), {1.0});
      if (gaveNaN.converged) {
        EXPECT_NEAR(gaveNaN.finalState[0], std::exp(-1), 1e-5) << deck.list;
      } else {
        EXPECT_TRUE(has(gaveNaN.message, "not finite") || has(gaveNaN.message, "a step fails"))
            << gaveNaN.message;
      }
    }
  }
}

TEST(MassMatrix, AnIndexOneProblemHasTheSteppersOrder) {
  for (const State& mass : {State{1, 0, 0, 0}, State{1, 0, 3, 0}}) {
    for (const auto& [stepper, order] :
         {std::pair{"Backward Euler", 1}, {"BDF2", 2}, {"SDIRK 2 Stage 2nd order", 2}, {"DG", 3}}) {
      double errors[2];
      for (const int k : {0, 1}) {
        const Deck deck = steps(200 << k, 4).stepper(stepper).strategy(parallelStrategies[k]);
        errors[k] = normwiseDistance(
            solveLikeSequential(constrained(mass), deck, {1, 1}).finalState, {1. / 3, 1. / 9});
      }
      EXPECT_NEAR(std::log2(errors[0] / errors[1]), order, 0.1) << stepper;
    }
  }
}

TEST(MassMatrix, ExplicitAndImplicitStagesSolveTheSameEquation) {
  const auto end = [](const char* stepper, double offDiagonal) {
    return solved(ring(3, -0.3, offDiagonal), steps(400, 1).stepper(stepper), {1, 2, 3}).finalState;
  };
  EXPECT_LT(componentDistance(end("RK Explicit 4 Stage", 0.5), end("Gauss", 0.5)), 1e-10);
  EXPECT_GT(normwiseDistance(end("Gauss", 0), end("Gauss", 0.5)), 1e-2);
}

TEST(MassMatrix, AFloatingCapacitorGetsThroughZero) {
  // A diode clamp, whose step matrix keeps only five digits of the common voltage.
  const Model clamp = fromFunctions({2,
                                     [](double t, const double* u, double* f) {
                                       f[0] = 1e-6 * (5 * std::sin(2e6 * M_PI * t) - u[0]);
                                       f[1] = -1e-6 * u[1] - 1e-14 * std::expm1(u[1] / 0.026);
                                     },
                                     [](double, const double* u, double* j) {
                                       j[0] = -1e-6,
                                       j[3] = -1e-6 - 1e-14 / 0.026 * std::exp(u[1] / 0.026);
                                     },
                                     {1e-3, -1e-3, -1e-3, 1e-3}});
  const Result result = solve(clamp, steps(1000, 5e-6).strategy("Sequential"), {0, 0});
  EXPECT_TRUE(result.converged) << result.message;
  EXPECT_NEAR(result.finalState[0], 0, 1e-8);
}

TEST(MassMatrix, WhatASingularOneForbidsIsRefused) {
  for (const char* stepper : {"Forward Euler", "Trapezoidal Method", "Gauss"}) {
    EXPECT_TRUE(has(refusal([&] {
                      solve(constrained(), steps(9, 1).stepper(stepper), {1, 1});
                    }),
                    "mass matrix is singular"))
        << stepper;
  }
  const std::string message = refusal([] {
    solve(constrained({1, 0, 3, 0}), steps(9, 1), {1, 1.001});
  });
  EXPECT_TRUE(has(message, "inconsistent")) << message;
}

}  // namespace
}  // namespace TimeSchur::Testing
