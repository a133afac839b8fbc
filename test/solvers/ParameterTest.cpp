#include "InitialState.hpp"
#include "Solving.hpp"

namespace TimeSchur::Testing {
namespace {

const Deck base = steps(40, 1);

Deck tableau(const std::string& type, const std::string& a, const std::string& b) {
  return base.stepper(type).with("Stepper/Tableau/A", a).with("Stepper/Tableau/b", b);
}

TEST(Parameters, BadOnesAreRefusedByName) {
  const std::vector<std::pair<Deck, std::string>> cases{
      {Deck(), "Final Time"},
      {steps(10, HUGE_VAL), "Final Time"},
      {base.with("Time Step Control/Initial Time", 1 - 1e-15), "too small"},
      {base.with("Time Step Control/Time Points", Teuchos::Array<double>(State{0, 1})),
       "both define the grid"},
      {Deck().with("Time Step Control/Time Points", Teuchos::Array<double>(State{0, 2, 1})),
       "must increase"},
      {base.levels(2, 0), "Coarsening Ratio"},
      {base.with("Hierarchy/Levels", 2)
           .with("Hierarchy/Coarsening Ratio", Teuchos::Array<int>(2, 2)),
       "Levels"},
      {base.levels(2, 4).strategy("Nonlinear Schur").solver("Schur Level", 2), "at least 3 levels"},
      {base.stepper("Backward Eular"), "\"Backward Euler\""},
      {base.stepper("Newmark Implicit a-Form"), "\"Newmark Implicit a-Form\" is a Tempus stepper"},
      {until(1).stepper("BDF2"), "one-step method"},
      {until(1).with("Time Step Control/Maximum Relative Error", 0), "must be positive"},
      {tableau("General ERK", "0 0; 1 1", "0.5 0.5"), "explicit"},
      {tableau("General DIRK", "1 1; 0 1", "0.5 0.5"), "General IRK"},
      {tableau("General IRK", "1 1; 1", "0.5 0.5"), "Tableau/A"},
      {tableau("General IRK", "1 0; 0 1", "0.5 0.6"), "sums to 1.1"},
      {base.stepper("General ERK"), "Tableau/A"},
  };
  for (const auto& [deck, words] : cases) {
    const Teuchos::ParameterList& list = deck.list;
    const std::string message = refusal([&] { Solver(world(), pendulum(), list); });
    EXPECT_TRUE(has(message, words)) << message;
  }
}

TEST(Parameters, ABadOneOnOneRankIsRefusedOnAll) {
  const Deck deck = base.levels(2, world()->getRank() + 1 == world()->getSize() ? 0 : 4);
  EXPECT_TRUE(has(refusal([&] { Solver(world(), pendulum(), deck.list); }), "Coarsening Ratio"));
}

TEST(Parameters, AnUnusableInitialStateIsRefused) {
  EXPECT_TRUE(has(refusal([] { solve(pendulum(), base, {1.0}); }), "2 unknowns"));
  EXPECT_TRUE(has(refusal([] { solve(pendulum(), base, {1.0, NAN}); }), "finite"));
}

TEST(Parameters, AUsersTableauEqualsTheNamedMethod) {
  const std::vector<std::pair<Deck, Deck>> twins{
      {tableau("General ERK", "0 0; 2/3 0", "1/4 3/4"), base.stepper("rk explicit ralston")},
      {tableau("General DIRK", "0.25 0; 0.5 0.25", "0.5 0.5"), base.stepper("SSPDIRK22")},
      {tableau("General IRK", "5/12 -1/12; 3/4 1/4", "0.75 0.25"),
       base.stepper("DG").with("Stepper/Degree", 1)},
  };
  for (const auto& [own, named] : twins) {
    EXPECT_LT(componentDistance(solved(pendulum(), own, start).finalState,
                                solved(pendulum(), named, start).finalState),
              1e-14);
  }
}

TEST(Parameters, AdaptiveCoarseningBalancesTheUpperLevels) {
  const Deck deck =
      steps(1010, 1).strategy("Newton-Schur").with("Hierarchy/Coarsening", "Adaptive");
  EXPECT_EQ(solve(pendulum(), deck.levels(3, 10), start).levels,
            (std::vector<Index>{1010, 101, 11}));
  EXPECT_EQ(solve(pendulum(), deck.levels(3, 40), start).levels, (std::vector<Index>{1010, 26, 6}));
  EXPECT_EQ(solve(pendulum(), deck.levels(4, 16), start).levels,
            (std::vector<Index>{1010, 64, 16, 4}));
}

TEST(Parameters, AutomaticStepsAFewAndIteratesOnMany) {
  const Result few = solve(pendulum(), base, start);
  EXPECT_EQ(few.strategy, "Sequential");
  EXPECT_TRUE(has(few.strategyReason, "40 steps")) << few.strategyReason;
  EXPECT_EQ(solveLikeSequential(pendulum(), steps(1000000, 1), start).strategy, "Nonlinear Schur");
}

}  // namespace
}  // namespace TimeSchur::Testing
