#include "Refuses.hpp"
#include "Solving.hpp"

namespace TimeSchur::Testing {
namespace {

using Details::refuses;

const std::string control = "Tempus/Run/Time Step Control/";
const std::string strategy = control + "Time Step Control Strategy/";

Deck tempus(const std::string& stepper = "Backward Euler") {
  return Deck()
      .with("Tempus/Integrator Name", "Run")
      .with("Tempus/Run/Integrator Type", "Integrator Basic")
      .with("Tempus/Run/Stepper Name", "Method")
      .with("Tempus/Run/Solution History/Storage Type", "Undo")
      .with(control + "Final Time", 1.0)
      .with(control + "Initial Time Step", 0.125)
      .with(control + "Minimum Time Step", 1e-9)
      .with(control + "Number of Time Steps", -1)
      .with(control + "Maximum Relative Error", 1e-8)
      .with("Tempus/Method/Stepper Type", stepper)
      .with("Tempus/Method/Solver Name", "Newton")
      .with("Tempus/Method/Newton/NOX/Status Tests/Test Type", "MaxIters")
      .with("Tempus/Method/Newton/NOX/Status Tests/Maximum Iterations", 1);
}

Result decay(const Deck& deck) {
  return solved(scalar([](double, double u) { return -u; }, [](double, double) { return -1; }),
                deck, {1});
}

TEST(TempusList, ConstantStepsInBothLayouts) {
  for (const Deck& deck : {tempus(), tempus().with(strategy + "Strategy Type", "Constant"),
                           tempus()
                               .with(control + "Integrator Step Type", "Constant")
                               .with(strategy + "Time Step Control Strategy List", "basic_vs"),
                           tempus()
                               .with(strategy + "Strategy Type", "Basic VS")
                               .with(control + "Number of Time Steps", 8)}) {
    const Result result = decay(deck);
    EXPECT_EQ(result.steps, 8);
    EXPECT_NEAR(result.finalState[0], std::pow(1.125, -8), 1e-14);
  }
}

TEST(TempusList, VariableStepsAreNotTheInitialOne) {
  const Deck deck = tempus("Bogacki-Shampine 3(2) Pair");
  for (const Deck& variable : {deck.with(strategy + "Strategy Type", "Integral Controller"),
                               deck.with(control + "Integrator Step Type", "Variable"),
                               deck.with(strategy + "Strategy Type", "Composite")
                                   .with(strategy + "Strategy List", "one, two")
                                   .with(strategy + "one/Strategy Type", "Basic VS"),
                               tempus("BDF2").with(strategy + "Strategy Type", "Basic VS")}) {
    EXPECT_NEAR(decay(variable).finalState[0], std::exp(-1), 2e-7) << variable.list;
  }
}

TEST(TempusList, AStepsNoxLimitsDoNotEndTheIterationAcrossTime) {
  const Deck parallel = tempus().with(control + "Number of Time Steps", 200).plain();
  const Result result =
      solveLikeSequential(pendulum(), parallel.strategy("Nonlinear Schur"), {1, 0});
  EXPECT_GT(result.nonlinearIterations, 1);
}

TEST(TempusList, TheKeysWithoutEffectAreNamedOnce) {
  const std::string warning = decay(tempus()).warning;
  for (const char* key : {"\"Minimum Time Step\"", "\"Maximum Relative Error\"", "\"Solver Name\"",
                          "\"Solution History\""}) {
    EXPECT_TRUE(has(warning, key)) << warning;
    EXPECT_EQ(warning.find(key), warning.rfind(key));
  }
  EXPECT_FALSE(has(warning, "Final Time") || has(warning, "Initial Time Step")) << warning;
}

TEST(TempusList, TheFinalTimeIndexEndsConstantSteps) {
  const Result result = decay(
      tempus().with(control + "Initial Time Index", 10).with(control + "Final Time Index", 13));
  EXPECT_EQ(result.finalTime, 0.375);
  EXPECT_NEAR(result.finalState[0], std::pow(1.125, -3), 1e-14);
}

TEST(TempusList, ThetaAndGammaAreFollowed) {
  const double z = -0.125, g = 0.4;
  EXPECT_NEAR(
      decay(tempus("DIRK 1 Stage Theta Method").with("Tempus/Method/theta", g)).finalState[0],
      std::pow((1 + (1 - g) * z) / (1 - g * z), 8), 1e-14);
  EXPECT_NEAR(decay(tempus("SDIRK 2 Stage 2nd order").with("Tempus/Method/gamma", g)).finalState[0],
              std::pow((1 + (1 - 2 * g) * z) / std::pow(1 - g * z, 2), 8), 1e-14);
  const double first = z / (1 - g * z), second = z * (1 + (1 - 2 * g) * first) / (1 - g * z);
  EXPECT_NEAR(decay(tempus("SDIRK 2 Stage 3rd order")
                        .with("Tempus/Method/Gamma Type", "gamma")
                        .with("Tempus/Method/gamma", g))
                  .finalState[0],
              std::pow(1 + (first + second) / 2, 8), 1e-14);
}

TEST(TempusList, Bdf2StartsAsTheListSays) {
  const double h = 0.125;
  const auto after = [&](double u) {
    double before = 1;
    for (int k = 1; k < 8; ++k) before = std::exchange(u, (4 * u - before) / (3 + 2 * h));
    return u;
  };
  const Deck deck = tempus("BDF2");
  for (const std::string& way : allStrategies) {
    EXPECT_NEAR(decay(deck.strategy(way)).finalState[0], after((1 - h / 2) / (1 + h / 2)), 1e-12);
    EXPECT_NEAR(
        decay(deck.strategy(way).with("Tempus/Method/Start Up Stepper Type", "RK Forward Euler"))
            .finalState[0],
        after(1 - h), 1e-12);
  }
  EXPECT_NEAR(decay(deck.with("Tempus/Method/Start Up Stepper Name", "First")
                        .with("Tempus/Method/First/Stepper Type", "Backward Euler"))
                  .finalState[0],
              after(1 / (1 + h)), 1e-14);
}

TEST(TempusList, WhatWouldChangeTheAnswerIsRefused) {
  const std::vector<std::pair<Deck, std::vector<std::string>>> cases{
      {tempus("Newmark Implicit a-Form"), {"Newmark"}},
      {tempus().with("Tempus/Run/Stepper Name", "Metod"), {"did you mean \"Method\""}},
      {tempus().with("Tempus/Run/Integrator Type", "Other"), {"Integrator Basic"}},
      {tempus().with(strategy + "Strategy Type", "Mine"), {"Strategy Type", "Mine"}},
      {tempus().with("Tempus/Lump Mass Matrix", "true"), {"Lump Mass Matrix"}},
      {tempus("Trapezoidal Method").with("Tempus/Method/Initial Condition Consistency", "Zero"),
       {"\"Zero\""}},
      {tempus("DIRK 1 Stage Theta Method")
           .with(control + "Intial Time", 0.5)
           .with("Tempus/Method/thta", 1),
       {"\"Initial Time\"", "\"theta\""}},
      {tempus().with("Time Step Control/Final Time", 2.0), {"both are given"}}};
  for (const auto& refused : cases)
    EXPECT_TRUE(refuses([&] { decay(refused.first); }, refused.second));
}

TEST(OwnLayout, AGridBesideTolerancesIsWarnedOf) {
  const Deck deck = until(1).with("Time Step Control/Initial Time Step", 0.125);
  EXPECT_EQ(decay(deck).warning, "");
  const Result result = decay(deck.with("Time Step Control/Maximum Relative Error", 1e-9));
  EXPECT_EQ(result.steps, 8);
  EXPECT_TRUE(has(result.warning, "\"Time Step Control/Initial Time Step\" fixes the grid"));
}

TEST(OwnLayout, EveryUnknownKeyIsReportedWithoutAMisleadingHint) {
  const Deck deck = until(1)
                        .with("Time Step Control/Minimum Time Step", 0.1)
                        .with("Time Step Control/Final Time Index", 9)
                        .with("Hierarchy/Level", 2);
  const std::string message = refusal([&] { decay(deck); });
  for (const char* part : {"Minimum Time Step", "Final Time Index", "did you mean \"Levels\""})
    EXPECT_TRUE(has(message, part)) << message;
  EXPECT_FALSE(has(message, "mean \"Maximum") || has(message, "mean \"Final")) << message;
}

}  // namespace
}  // namespace TimeSchur::Testing
