#include "Line.hpp"
#include "Solving.hpp"

namespace TimeSchur::Testing {
namespace {

/// The oracle, which factors a dense matrix in every iteration.
Result byDenseSteps(const Model& model, const Deck& deck, const State& start) {
  Result result =
      solved(model, deck.strategy("Sequential").with("Linear Solver/Type", "Direct"), start);
  EXPECT_EQ(result.spatialSolves, 0);
  return result;
}

Result solveLikeDense(const Model& model, const Deck& deck, const State& start) {
  SCOPED_TRACE(testing::Message() << deck.list);
  Result result = solved(model, deck, start);
  EXPECT_GT(result.spatialSolves, 0);
  EXPECT_LT(
      componentDistance(everyPoint(*result.trajectory),
                        everyPoint(*byDenseSteps(model, deck, start).trajectory), start.size()),
      1e-8);
  return result;
}

Result solveLikeDense(const Line& line, const Deck& deck) {
  return solveLikeDense(line.model(), deck, line.start());
}

const Deck lineDeck =
    steps(500, 2).with("Hierarchy/Coarsening Ratio", 12).with("Hierarchy/Levels", 2);

TEST(LargeFunctor, EveryFamilyOfSteppersGivesTheDenseAnswer) {
  for (const char* stepper :
       {"Backward Euler", "Trapezoidal Method", "SDIRK 2 Stage 2nd order", "BDF2", "Radau IIA"}) {
    for (const char* strategy : {"Sequential", "Nonlinear Schur"})
      EXPECT_TRUE(
          isBy(strategy, solveLikeDense(Line(), lineDeck.stepper(stepper).strategy(strategy))));
  }
}

TEST(LargeFunctor, BelosAndNewtonSchurTakeItsExactTangents) {
  const Deck few = steps(96, 0.5).levels(2, 8);
  EXPECT_GT(solveLikeDense(Line(), few.with("Linear Solver/Type", "Belos")).linearIterations, 0);
  EXPECT_TRUE(isBy("Newton-Schur", solveLikeDense(Line(), few.strategy("Newton-Schur"))));
}

TEST(LargeFunctor, EachUnknownKeepsItsDigitsInMixedUnits) {
  Line line;
  line.spread = 1e5;
  for (const char* strategy : {"Sequential", "Nonlinear Schur"})
    EXPECT_TRUE(isBy(strategy, solveLikeDense(line, lineDeck.strategy(strategy))));
}

TEST(LargeFunctor, HasAMassMatrixAndRunsBackward) {
  const State start(48, 0.1);
  solveLikeDense(ring(48, 0.2, 0.3), lineDeck.strategy("Nonlinear Schur"), start);
  Line line;
  line.diffusion = 0.1;
  solveLikeDense(line, steps(200, -0.2).strategy("Nonlinear Schur"));
}

TEST(LargeFunctor, OneFactorizationServesManySteps) {
  const Result result = solveLikeDense(Line(), steps(1000, 2).strategy("Sequential"));
  EXPECT_LT(result.factorizations, 100);
  EXPECT_LT(result.spatialSolves, 2500);
}

// After the switch the held matrix is far too stiff, and its updates would leave the two unknowns
// tied.
TEST(LargeFunctor, AHeldMatrixThatHasBecomeTooStiffIsNoticed) {
  Line line;
  line.tie = 1e9;
  line.switchTime = 1.001;
  for (const char* strategy : {"Sequential", "Nonlinear Schur"}) {
    const Result result = solved(line.model(), lineDeck.strategy(strategy), line.start());
    EXPECT_LT(componentDistance(result.finalState,
                                byDenseSteps(line.model(), lineDeck, line.start()).finalState),
              1e-8);
  }
}

// By the held matrix, the whole slope after the switch would be round-off.
TEST(LargeFunctor, AHeldMatrixDoesNotDecideWhatRoundOffIs) {
  const int size = 40;
  const auto rate = [](double t) { return t < 0.55 ? 1e22 : 0; };
  const Model model = fromFunctions({size,
                                     [=](double t, const double* u, double* f) {
                                       for (int i = 0; i < size; ++i)
                                         f[i] = rate(t) * (1 - u[i]) + 1;
                                     },
                                     [=](double t, const double* /*u*/, double* j) {
                                       for (int i = 0; i < size; ++i) j[i * size + i] = -rate(t);
                                     }});
  const Result result = solved(model, steps(10, 1).strategy("Sequential"), State(size, 1.0));
  EXPECT_GT(result.spatialSolves, 0);
  EXPECT_LT(componentDistance(result.finalState, State(size, 1.5)), 1e-12);
}

TEST(LargeFunctor, LanesTakeTheirOwnMatricesWhereOneWillNotDo) {
  Line line;
  line.reaction = 60;
  line.drive = 200;
  EXPECT_TRUE(isBy("Nonlinear Schur", solveLikeDense(line, lineDeck.strategy("Nonlinear Schur"))));
}

TEST(LargeFunctor, ASolveCanBeRepeatedExactly) {
  const Line line;
  Solver solver(world(), line.model(), lineDeck.strategy("Nonlinear Schur").list);
  const Result first = solver.solve(line.start()), second = solver.solve(line.start());
  EXPECT_TRUE(isBy("Nonlinear Schur", first));
  EXPECT_EQ(first.finalState, second.finalState);
  EXPECT_EQ(first.spatialSolves, second.spatialSolves);
}

TEST(LargeFunctor, ALongRunThatForgetsTakesOneSweepAndALittle) {
  Line line;
  line.reaction = -2;
  line.drive = 1;
  const Deck deck = steps(60000, 3000).strategy("Nonlinear Schur");
  Solver solver(world(), line.model(), deck.list),
      alone(world(), line.model(), deck.strategy("Sequential").list);
  const Result result = solver.solve(line.start());
  EXPECT_TRUE(isBy("Nonlinear Schur", result));
  EXPECT_LT(componentDistance(result.finalState, alone.solve(line.start()).finalState), 1e-8);
  EXPECT_LT(result.totalSteps, 1.5 * 60000);
}

TEST(LargeFunctor, ErrorControlTakesTheMethodThatSuits) {
  const Deck deck = until(2)
                        .with("Time Step Control/Maximum Relative Error", 1e-7)
                        .with("Time Step Control/Maximum Absolute Error", 1e-7);
  for (const double diffusion : {1.0, 1e4}) {
    Line line;
    line.diffusion = diffusion;
    const Result result = solved(line.model(), deck, line.start());
    const Result exact =
        byDenseSteps(line.model(), steps(400, 2).stepper("Radau IIA"), line.start());
    EXPECT_LT(fieldDistance(result.finalState, exact.finalState), 1e-5);
    EXPECT_EQ(has(result.stepper, "Radau"), diffusion > 1) << result.stepper;
    EXPECT_LT(result.steps, 200);
  }
}

}  // namespace
}  // namespace TimeSchur::Testing
