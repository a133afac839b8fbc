#include <Teuchos_DefaultMpiComm.hpp>
#include <stdexcept>

#include "Chain.hpp"
#include "Rod.hpp"

namespace TimeSchur::Testing {
namespace {

const Deck stepDeck = equalSteps(200, 1).strategy("Nonlinear Schur");

Deck claimingLinear(const Deck& deck) {
  return deck.with("Linear Solver/Model", "Constant Linear");
}
Deck withRatios(const Deck& deck, const std::vector<int>& ratios) {
  return deck.with("Hierarchy/Coarsening Ratio", Teuchos::Array<int>(ratios));
}
SpaceTimeComm alone() { return {Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF)), 1}; }

double distanceFromLoop(const Rod& rod, const Result& result) {
  return fieldDistance(everyPoint(*result.trajectory), rod.stepThrough(*result.trajectory),
                       rod.size);
}

/// On every split of the ranks, with no sequential steps. Returns the last result.
Result expectTheLoopsAnswer(const Rod& rod, const Deck& deck) {
  SCOPED_TRACE(testing::Message() << deck.list);
  Result result;
  for (const SpaceTimeComm& comm : splits()) {
    result = rod.solve(comm, deck);
    EXPECT_TRUE(isBy(deck.list.sublist("Nonlinear Solver").get<std::string>("Strategy"), result));
    EXPECT_LT(distanceFromLoop(rod, result), 1e-8);
  }
  return result;
}

/// With and without a tangent and a coarse step, over both types of vectors.
std::vector<Rod> variantsOf(const Rod& rod) {
  std::vector<Rod> variants(4, rod);
  variants[1].hasTangent = variants[3].hasTangent = true;
  variants[2].hasCoarseStep = variants[3].hasCoarseStep = true;
  variants[1].isThyra = variants[2].isThyra = true;
  return variants;
}

Rod linearRod() {
  Rod rod;
  rod.reaction = 0;
  return rod;
}

TEST(StepFunction, EveryStrategyAndSolverGivesTheLoopsAnswerInOneWindow) {
  for (const Rod& rod : variantsOf({})) {
    expectTheLoopsAnswer(rod, stepDeck.strategy("Sequential"));
    for (const std::string& strategy : parallelStrategies) {
      for (const std::string type : {"Direct", "Belos"}) {
        const Result result = expectTheLoopsAnswer(
            rod, equalSteps(60, 1).strategy(strategy).with("Linear Solver/Type", type));
        EXPECT_EQ(result.windows, 1);
        EXPECT_LE(result.nonlinearIterations, 5);
        EXPECT_EQ(result.linearIterations > 0, type == "Belos");
      }
    }
  }
}

TEST(StepFunction, AnyHierarchyAndGridGivesTheLoopsAnswer) {
  const State times{0, 0.01, 0.03, 0.1, 0.11, 0.2, 0.4, 0.45, 0.5, 0.8, 1};
  const Deck listed =
      Deck().with("Time Step Control/Time Points", times).strategy("Nonlinear Schur");
  const Deck shortEnd =
      until(1).with("Time Step Control/Initial Time Step", 0.013).strategy("Nonlinear Schur");
  for (const Deck& deck :
       {stepDeck.levels(2, 1), stepDeck.levels(2, 500), withRatios(stepDeck, {7, 3, 2}),
        stepDeck.solver("Maximum Window Steps", 70), listed.levels(2, 3), shortEnd}) {
    expectTheLoopsAnswer({}, deck);
    expectTheLoopsAnswer(linearRod(), claimingLinear(deck));
  }
}

TEST(StepFunction, TheIterationsDoNotDependOnTheUnits) {
  for (const char* type : {"Direct", "Belos"}) {
    for (const double start : {0, 1}) {
      Rod rod;
      rod.start = start;
      const Deck deck =
          equalSteps(60, 1).strategy("Nonlinear Schur").with("Linear Solver/Type", type);
      const Index iterations = expectTheLoopsAnswer(rod, deck).nonlinearIterations;
      for (const double unit : {1e-100, 1e100}) {
        rod.unit = unit;
        EXPECT_EQ(expectTheLoopsAnswer(rod, deck).nonlinearIterations, iterations) << unit;
        expectTheLoopsAnswer(rod, deck.plain());
      }
    }
  }
}

TEST(StepFunction, AFieldMayStayZeroOrDecayByManyOrders) {
  Rod rod;
  rod.load = 0;
  rod.diffusion = 2000;
  expectTheLoopsAnswer(rod, stepDeck);
  rod.start = 0;
  expectTheLoopsAnswer(rod, stepDeck);
}

TEST(StepFunction, ARankInSpaceMayHoldNothing) {
  Rod rod = linearRod();
  rod.size = 1;
  for (const Rod& variant : variantsOf(rod)) {
    expectTheLoopsAnswer(variant, stepDeck);
    expectTheLoopsAnswer(variant, stepDeck.with("Linear Solver/Type", "Belos"));
    expectTheLoopsAnswer(variant, claimingLinear(stepDeck).with("Linear Solver/Type", "Belos"));
  }
}

// The grid's step is at 0.8 of the limit of stability.
TEST(StepFunction, AnUnstableLongStepCostsWindowsUnlessThereIsACoarseStep) {
  Rod rod;
  rod.isExplicit = true;
  rod.diffusion = 80;
  for (const Rod& variant : variantsOf(rod)) {
    for (const std::string& strategy : parallelStrategies) {
      const Result result =
          expectTheLoopsAnswer(variant, stepDeck.strategy(strategy).levels(2, 10));
      EXPECT_EQ(result.windows == 1, variant.hasCoarseStep);
    }
  }
  expectTheLoopsAnswer(rod, stepDeck);
  rod.reaction = 0;
  expectTheLoopsAnswer(rod, claimingLinear(stepDeck.levels(2, 10)));
}

TEST(StepFunction, ALongStepThatFailsOnOneRankShortensTheWindow) {
  for (const bool throws : {false, true}) {
    Rod rod;
    rod.afterStep = [throws](double t0, double t1, double& entry) {
      if (t1 - t0 < 0.03) return;
      if (throws) throw std::runtime_error("too long");
      entry = NAN;
    };
    EXPECT_GT(expectTheLoopsAnswer(rod, stepDeck).windows, 1);
  }
}

TEST(StepFunction, AStepOfTheGridThatFailsEndsTheSolveOnAllRanks) {
  for (const bool throws : {false, true}) {
    Rod rod;
    rod.afterStep = [throws](double /*t0*/, double t1, double& entry) {
      if (t1 < 0.502) return;
      if (throws) throw std::runtime_error("too late");
      entry = NAN;
    };
    for (const SpaceTimeComm& comm : splits()) {
      const Result result = rod.solve(comm, stepDeck);
      EXPECT_EQ(result.failure, throws ? Failure::ModelThrew : Failure::NoSolution);
      EXPECT_TRUE(has(result.message, throws ? "too late" : "from t = 0.5 to")) << result.message;
      EXPECT_NEAR(result.finalTime, 0.5, 0.02);
      EXPECT_LT(distanceFromLoop(rod, result), 1e-8);
    }
  }
}

TEST(StepFunction, AnAffineStepTakesThreeSweeps) {
  for (const Rod& rod : variantsOf(linearRod())) {
    const Result result =
        expectTheLoopsAnswer(rod, claimingLinear(equalSteps(1000, 1).strategy("Nonlinear Schur")));
    EXPECT_EQ(result.linearIterations, 1);
    EXPECT_LT(result.totalSteps, 3200);
  }
  for (const char* type : {"Direct", "Belos"})
    expectTheLoopsAnswer(
        linearRod(),
        claimingLinear(stepDeck).strategy("Newton-Schur").with("Linear Solver/Type", type));
}

TEST(StepFunction, AWrongClaimOfLinearityGivesNoWrongAnswer) {
  for (const double reaction : {1e-5, 1.0, 100.0}) {
    Rod rod;
    rod.reaction = reaction;
    for (const char* type : {"Direct", "Belos"})
      expectTheLoopsAnswer(rod, claimingLinear(stepDeck).with("Linear Solver/Type", type));
  }
}

// The rod's own implicit step as the coarse step is the long step without extrapolation.
TEST(StepFunction, ExtrapolatingAFirstOrderStepSavesSweeps) {
  Rod plain;
  plain.hasCoarseStep = true;
  const Deck deck = equalSteps(1000, 4).strategy("Nonlinear Schur");
  EXPECT_LT(expectTheLoopsAnswer({}, deck).totalSteps,
            0.85 * static_cast<double>(expectTheLoopsAnswer(plain, deck).totalSteps));
}

TEST(StepFunction, EveryCallIsCounted) {
  for (const Rod& rod : variantsOf(linearRod())) {
    for (const Deck& deck :
         {stepDeck, withRatios(stepDeck, {7, 3, 2}), stepDeck.strategy("Newton-Schur"),
          claimingLinear(stepDeck), stepDeck.with("Linear Solver/Type", "Direct")}) {
      *rod.calls = 0;
      const Index total = rod.solver(alone(), deck).solve(rod.initialState()).totalSteps;
      EXPECT_EQ(total, *rod.calls) << deck.list;
    }
  }
}

// Nothing is repeated without a prediction, a test of the order, or a reduced model.
TEST(StepFunction, TheCountIsTheSumOverTheRanksInTime) {
  Rod rod;
  rod.hasCoarseStep = true;
  for (const SpaceTimeComm& comm : splits()) {
    *rod.calls = 0;
    const Result result = rod.solve(comm, withRatios(stepDeck, {7, 3, 2}).plain());
    MPI_Allreduce(MPI_IN_PLACE, rod.calls.get(), 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
    EXPECT_TRUE(isBy("Nonlinear Schur", result));
    EXPECT_EQ(result.totalSteps * comm.space()->getSize(), *rod.calls);
  }
}

TEST(StepFunction, TheCountsDoNotDependOnTheRanks) {
  const Rod rod;
  const Deck deck = withRatios(stepDeck, {7, 3, 2});
  const Result one = rod.solver(alone(), deck).solve(rod.initialState());
  const Result all = expectTheLoopsAnswer(rod, deck);
  EXPECT_EQ(all.totalSteps, one.totalSteps);
  EXPECT_EQ(all.criticalPathSteps, one.criticalPathSteps);
}

// Two sweeps, and a column for each unknown.
TEST(StepFunction, ThePathIsThatOfOneSubdomain) {
  const Rod rod = linearRod();
  const Deck deck = claimingLinear(stepDeck).levels(2, 10).with("Linear Solver/Type", "Direct");
  EXPECT_EQ(expectTheLoopsAnswer(rod, deck).criticalPathSteps, 10 * (2 + rod.size));
}

TEST(StepFunction, AStateBetweenPointsIsAShorterStep) {
  const Rod rod;
  const Result result = expectTheLoopsAnswer(rod, stepDeck);
  State want = result.trajectory->state(100);
  rod.step(0.5, 0.503, want);
  EXPECT_LT(fieldDistance(result.trajectory->stateAt(0.503), want), 1e-14);
}

TEST(StepFunction, NoxMaySearchAlongNewtonsDirection) {
  for (const char* search : {"Backtrack", "Polynomial", "More'-Thuente"})
    expectTheLoopsAnswer({}, stepDeck.solver("NOX/Line Search/Method", search));
  expectTheLoopsAnswer({}, stepDeck.solver("Linearization", "Anderson"));
}

TEST(StepFunction, WhatNeedsTheEquationsIsRefused) {
  const std::vector<std::pair<Deck, std::string>> cases{
      {until(1).with("Time Step Control/Maximum Relative Error", 1e-6), "no error control"},
      {stepDeck.stepper("Backward Euler"), "is the stepper"},
      {stepDeck.with("Linear Solver/Coarse Stepper", "Backward Euler"), "coarseStep"},
      {stepDeck.with("Linear Solver/Stratimikos/Linear Solver Type", "Belos"), "own solves"},
      {stepDeck.solver("NOX/Nonlinear Solver", "Trust Region Based"), "transposed"},
      {stepDeck.solver("NOX/Direction/Method", "Steepest Descent"), "transposed"},
      {stepDeck.solver("Linearization", "Picard"), "Picard"}};
  for (const SpaceTimeComm& comm : splits()) {
    for (const auto& entry : cases)
      EXPECT_PRED2(has, refusal([&] { Rod().solver(comm, entry.first); }), entry.second);
  }
}

TEST(StepFunction, TheParametersAsUsedAreAccepted) {
  const SpaceTimeSolver solver = Rod().solver(alone(), stepDeck);
  expectTheLoopsAnswer({}, Deck{solver.getParameterList()});
}

TEST(StepFunction, MissingPartsAreRefused) {
  const SpaceTimeComm comm(world(), 1);
  Rod rod;
  rod.isThyra = true;
  const SpaceTimeSolver solver = rod.solver(comm, stepDeck);
  EXPECT_PRED2(has, refusal([&] { solver.toTpetraVector(rod.initialState()); }), "not Tpetra's");

  StepFunction<Thyra::VectorBase<double>> function;
  const auto construct = [&] { SpaceTimeSolver(comm, function, stepDeck.list); };
  EXPECT_PRED2(has, refusal(construct), "space is null");
  function.space = solver.toVector(rod.initialState())->space();
  if (world()->getRank() > 0) function.step = [](double, double, auto&) {};
  EXPECT_PRED2(has, refusal(construct), "step is empty");
}

}  // namespace
}  // namespace TimeSchur::Testing
