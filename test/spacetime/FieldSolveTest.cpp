#include "Chain.hpp"

namespace TimeSchur::Testing {
namespace {

const Deck fieldDeck = steps(19, 1).levels(2, 4).strategy("Nonlinear Schur");

Deck inTime(const Deck& deck, const char* type) { return deck.with("Linear Solver/Type", type); }

/// Expects every point to be that of sequential stepping on the small dense twin. Unless the
/// deck asks for sequential steps, there must be none.
Result solveLikeDense(const SpaceTimeComm& comm, const Chain& chain, const Deck& deck) {
  Result result = solve(comm, chain, deck);
  const Result twin =
      solved(chain.dense(), inTime(deck, "Direct").strategy("Sequential"), chainStart());
  const auto& strategy = deck.list.sublist("Nonlinear Solver").get<std::string>("Strategy");
  EXPECT_TRUE(isBy(strategy, result)) << deck.list;
  EXPECT_LT(
      fieldDistance(everyPoint(*result.trajectory), everyPoint(*twin.trajectory), Chain::size),
      1e-8)
      << deck.list << "penalty " << chain.penalty;
  return result;
}

Chain linear() {
  Chain chain;
  chain.reaction = 0;
  return chain;
}

Deck asLinear(const Deck& deck) { return deck.with("Linear Solver/Model", "Constant Linear"); }

TEST(Field, EveryStrategyAndSolverGivesSequentialStepping) {
  for (const SpaceTimeComm& comm : splits()) {
    solveLikeDense(comm, {}, fieldDeck.strategy("Sequential"));
    for (const std::string& strategy : parallelStrategies) {
      for (const char* type : {"Direct", "Belos"}) {
        const Result result = solveLikeDense(comm, {}, inTime(fieldDeck, type).strategy(strategy));
        EXPECT_EQ(result.linearIterations > 0, type == std::string("Belos"));
        EXPECT_LE(result.nonlinearIterations, 6);
      }
    }
  }
}

TEST(Field, EveryFamilyOfSteppersWithAMassThatVaries) {
  Chain chain;
  chain.massSlope = 0.3;
  for (const char* stepper :
       {"Trapezoidal Method", "RK Explicit 4 Stage", "SDIRK 2 Stage 3rd order", "BDF2", "DG"}) {
    const Deck deck =
        steps(7, 0.4).levels(2, 2).stepper(stepper).strategy("Nonlinear Schur").plain();
    EXPECT_LE(solveLikeDense(splits().back(), chain, inTime(deck, "Belos")).nonlinearIterations, 6)
        << stepper;
  }
}

TEST(Field, EveryKindOfModel) {
  Chain kinds[4];
  kinds[0].isExplicit = true;
  kinds[1].isAlgebraicAtTheEnd = true;
  kinds[2].givesOnlyW = true;
  kinds[3].leavesRankEmpty = true;
  for (const Chain& chain : kinds) {
    for (const char* type : {"Direct", "Belos"}) {
      EXPECT_LE(solveLikeDense(splits().back(), chain, inTime(fieldDeck, type).plain())
                    .nonlinearIterations,
                7);
    }
  }
  solveLikeDense(splits().back(), kinds[0], fieldDeck.stepper("RK Explicit Ralston"));
}

TEST(Field, AConstantLinearModelIsFactoredOnceForEachStepSize) {
  Teuchos::Array<double> times;
  for (int k = 0; k <= 24; ++k) times.push_back(k <= 12 ? 0.1 * k : 1.2 + 0.03 * (k - 12));
  const Deck deck = asLinear(
      Deck().with("Time Step Control/Time Points", times).stepper("Backward Euler").levels(2, 3));
  const Result stepped = solveLikeDense(splits().back(), linear(), deck.strategy("Sequential"));
  EXPECT_EQ(stepped.factorizations, 2);
  EXPECT_EQ(stepped.spatialSolves, 24);
  const Result direct =
      solveLikeDense(splits().back(), linear(), inTime(deck, "Direct").strategy("Newton-Schur"));
  EXPECT_EQ(direct.nonlinearIterations, 1);
  EXPECT_LE(direct.factorizations, 2 * splits().back().time()->getSize());
  solveLikeDense(
      splits().back(), linear(),
      inTime(deck, "Belos").strategy("Nonlinear Schur").stepper("BDF").with("Stepper/Order", 3));
}

TEST(Field, AWrongClaimOfLinearityGivesNoWrongAnswer) {
  solveLikeDense(splits().back(), {}, asLinear(inTime(fieldDeck, "Belos")));
}

TEST(Field, APenaltyHidesNoRowsFromTheResidual) {
  Chain chain;
  chain.penalty = 1e12;
  solveLikeDense(splits().back(), chain, asLinear(fieldDeck.strategy("Sequential")));
}

TEST(Field, AHugeExplicitStageIsAvoidedOrReported) {
  Chain chain;
  chain.penalty = 1e12;
  const Deck deck = fieldDeck.stepper("Trapezoidal Method").strategy("Sequential");
  const Result unknownMass = solve(splits().back(), chain, deck);
  EXPECT_TRUE(!unknownMass.converged && has(unknownMass.message, "explicit stage"))
      << unknownMass.message;
  chain.isExplicit = true;
  solveLikeDense(splits().back(), chain, deck);
  chain.isExplicit = false;
  chain.penalty = 1e7;  // The stage's start is no guess for Newton, but the digits suffice.
  solveLikeDense(splits().back(), chain, deck);
}

TEST(Field, SeveralImplicitStagesShareAnExplicitFirstOne) {
  Chain chain;
  chain.isExplicit = true;
  const Deck deck = fieldDeck.stepper("General DIRK")
                        .with("Stepper/Tableau/A", "0 0 0; 0.2 0.3 0; 0.25 0.35 0.4")
                        .with("Stepper/Tableau/b", "0.25 0.35 0.4")
                        .with("Stepper/Tableau/c", "0 0.5 1")
                        .plain();
  for (const char* type : {"Direct", "Belos"})
    EXPECT_LE(solveLikeDense(splits().back(), chain, inTime(deck, type)).nonlinearIterations, 6);
}

TEST(Field, KrylovIterationsStayFlatOnAnyNumberOfLevels) {
  for (const auto& [count, levels] : {std::pair{64, 2}, {256, 2}, {256, 3}, {250, 4}}) {
    const Deck deck = steps(count, 4)
                          .levels(levels, 4)
                          .strategy("Nonlinear Schur")
                          .with("Linear Solver/Coarse Stepper", "Fitted SDIRK");
    const Result result =
        solveLikeDense(splits().back(), linear(), asLinear(inTime(deck, "Belos")));
    EXPECT_GT(result.linearIterations, 1);
    EXPECT_LE(result.linearIterations, 14) << count << " steps, " << levels << " levels";
  }
}

TEST(Field, StoredJacobiansSaveWorkButChangeNothing) {
  const Result stored = solveLikeDense(splits().back(), {}, inTime(fieldDeck, "Belos"));
  const Result remade = solveLikeDense(
      splits().back(), {}, inTime(fieldDeck, "Belos").with("Linear Solver/Stored Jacobians", 0));
  EXPECT_EQ(stored.linearIterations, remade.linearIterations);
  EXPECT_LT(stored.factorizations, remade.factorizations);
}

TEST(Field, ErrorControlAndInterpolation) {
  const Result exact = solved(Chain().dense(), steps(100, 1).stepper("Gauss"), chainStart());
  for (const char* strategy : {"Sequential", "Nonlinear Schur"}) {
    const Deck deck = until(1)
                          .stepper("SDIRK 5 Stage 4th order")
                          .with("Time Step Control/Maximum Relative Error", 1e-5)
                          .strategy(strategy);
    const Result result = solve(splits().back(), {}, deck);
    EXPECT_LT(fieldDistance(result.finalState, exact.finalState), 1e-4);
    EXPECT_LT(fieldDistance(result.trajectory->stateAt(0.37), exact.trajectory->state(37)), 1e-4);
  }
}

Deck iterativeInSpace(int iterations) {
  const std::string gmres =
      "Linear Solver/Stratimikos/Linear Solver Types/Belos/Solver Types/Pseudo Block GMRES/";
  return fieldDeck.with("Linear Solver/Stratimikos/Linear Solver Type", "Belos")
      .with(gmres + "Convergence Tolerance", 1e-6)
      .with(gmres + "Maximum Iterations", iterations);
}

TEST(Field, ALooseIterativeSolverInSpaceCostsNoAccuracy) {
  solveLikeDense(splits().back(), {}, inTime(iterativeInSpace(50), "Belos"));
  solveLikeDense(
      splits().back(), linear(),
      asLinear(iterativeInSpace(50)).with("Linear Solver/Stratimikos/Preconditioner Type", "None"));
}

TEST(FieldFaults, AFailingSolverIsNeverTakenForConvergence) {
  const Result inSpace =
      solve(splits().back(), {},
            iterativeInSpace(1).with("Linear Solver/Stratimikos/Preconditioner Type", "None"));
  EXPECT_TRUE(!inSpace.converged && has(inSpace.message, "solver in space")) << inSpace.message;
  EXPECT_EQ(inSpace.failure, Failure::NoSolution);

  // With this tolerance Belos returns zero, and calls that converged.
  const Deck idle = iterativeInSpace(9).with(
      "Linear Solver/Stratimikos/Linear Solver Types/Belos/Solver Types/Pseudo Block "
      "GMRES/Convergence Tolerance",
      2.0);
  const Result idled = solve(splits().back(), {}, idle);
  EXPECT_TRUE(!idled.converged && has(idled.message, "solver in space")) << idled.message;

  const Deck starved = asLinear(inTime(fieldDeck, "Belos"))
                           .with("Linear Solver/Belos/Maximum Iterations", 1)
                           .with("Linear Solver/Coarse Stepper", "Fitted SDIRK")
                           .plain();
  const Result cutShort = solve(splits().back(), linear(), starved.solver("Maximum Iterations", 1));
  EXPECT_TRUE(!cutShort.converged && has(cutShort.message, "no convergence in 1 "))
      << cutShort.message;
  EXPECT_GT(solveLikeDense(splits().back(), linear(), starved).nonlinearIterations, 1);
}

TEST(FieldFaults, AModelThatThrowsOnOneRankFailsAll) {
  Chain chain;
  chain.throwsAfter = 0.9;
  for (const std::string& strategy : allStrategies) {
    const Result result =
        solve(splits().back(), chain,
              inTime(fieldDeck, "Belos").strategy(strategy).solver("Initial Guess", "Constant"));
    EXPECT_TRUE(!result.converged && has(result.message, "no data")) << result.message;
    EXPECT_EQ(result.failure, Failure::ModelThrew);
  }
}

TEST(FieldFaults, ASingularMassRefusesSteppersThatMissTheConstraints) {
  Chain chain;
  chain.isAlgebraicAtTheEnd = true;
  for (const char* stepper : {"RK Implicit Midpoint", "Trapezoidal Method"}) {
    EXPECT_TRUE(has(refusal([&] { solve(splits().back(), chain, fieldDeck.stepper(stepper)); }),
                    "mass matrix is singular"))
        << stepper;
  }
}

TEST(FieldFaults, BadParametersAreRefusedByName) {
  const std::vector<std::pair<Deck, std::string>> cases{
      {inTime(fieldDeck, "Direct").with("Linear Solver/Direct Memory", 1e-4), "Direct Memory"},
      {fieldDeck.with("Linear Solver/Belos/Maximum Iteratons", 5), "\"Maximum Iterations\""},
      {fieldDeck.with("Linear Solver/Belos/Solver Type", "Sideways"), "Linear Solver/Belos"},
      {fieldDeck.with("Linear Solver/Stratimikos/Linear Solver Type", "Sideways"),
       "Linear Solver/Stratimikos"},
      {fieldDeck.with("Hierarchy/Ranks in Space", 5), "Ranks in Space"},
      {fieldDeck.levels(3, 2).solver("Schur Level", 2), "Schur Level"},
  };
  for (const auto& refused : cases) {
    const std::string message = refusal([&] { solve(splits().back(), {}, refused.first); });
    EXPECT_TRUE(has(message, refused.second)) << message;
  }
  EXPECT_TRUE(has(refusal([] { SpaceTimeComm(world(), 5); }), "does not divide"));
}

TEST(JacobianCheck, PassesRightModelsAndLocatesAWrongEntry) {
  const SpaceTimeComm comm = splits().back();
  const auto check = [&](const Chain& chain) {
    const auto model = chain.on(comm);
    return checkJacobian(model, *model->getNominalValues().get_x(), 0.5);
  };
  Chain chain;
  chain.massSlope = 0.3;
  EXPECT_EQ(check(chain), "");
  chain.jacobianError = 0.01;
  EXPECT_TRUE(has(check(chain), "df/dx, ") && has(check(chain), "local row 3 of rank 0"))
      << check(chain);
  EXPECT_FALSE(has(check(chain), "df/dx_dot"));
  chain = {};
  chain.isExplicit = true;
  EXPECT_EQ(check(chain), "");
}

TEST(Communicators, OtherRanksNeedNotTakePart) {
  const bool takesPart = world()->getRank() > 0 || world()->getSize() == 1;
  const State want = solved(Chain().dense(), fieldDeck, chainStart()).finalState;
  const Teuchos::RCP<const Teuchos::Comm<int>> some = world()->split(takesPart ? 1 : 0, 0);
  if (!takesPart) return;
  const Result sparse = solve({some, 1}, {}, inTime(fieldDeck, "Belos"));
  EXPECT_TRUE(isBy("Nonlinear Schur", sparse));
  EXPECT_LT(fieldDistance(sparse.finalState, want), 1e-8);
  const Result dense = Solver(some, Chain().dense(), fieldDeck.list).solve(chainStart());
  EXPECT_TRUE(isBy("Nonlinear Schur", dense));
  EXPECT_LT(componentDistance(dense.finalState, want), 1e-8);
}

// Open MPI hands out the lowest free Fortran handle, so a leak pushes it up.
TEST(Communicators, ThousandsOfSolversLeakNone) {
  const auto nextHandle = [] {
    MPI_Comm probe = MPI_COMM_NULL;
    MPI_Comm_dup(MPI_COMM_WORLD, &probe);
    const int handle = MPI_Comm_c2f(probe);
    MPI_Comm_free(&probe);
    return handle;
  };
  const int before = nextHandle();
  const int solvers = world()->getSize() <= 2 ? 5000 : 50;
  for (int k = 0; k < solvers; ++k) Solver(world(), pendulum(), steps(2, 1).list).solve({1, 0});
  for (int k = 0; k < 5; ++k) solve(splits().back(), {}, inTime(steps(2, 0.1), "Belos"));
  EXPECT_EQ(nextHandle(), before);
}

}  // namespace
}  // namespace TimeSchur::Testing
