#include "Solving.hpp"

namespace TimeSchur::Testing {
namespace {

/// Keys that say what NOX does anyway.
std::vector<Deck> withIdleKeys(const Deck& deck) {
  return {deck.solver("NOX/Printing/Output Information", 0),
          deck.solver("NOX/Direction/Method", "Newton"),
          deck.solver("NOX/Nonlinear Solver", "Line Search Based")};
}

void expectTheSameIterates(const Model& model, const Deck& deck, const State& start) {
  const Result plain = solve(model, deck, start);
  ASSERT_TRUE(plain.converged) << plain.message;
  for (const Deck& keyed : withIdleKeys(deck)) {
    const Result result = solve(model, keyed, start);
    EXPECT_EQ(result.history.size(), plain.history.size()) << keyed.list;
    EXPECT_EQ(result.totalSteps, plain.totalSteps) << keyed.list;
    EXPECT_EQ(result.finalState, plain.finalState) << keyed.list;
  }
}

TEST(NoxKeys, LeaveTheCoarseModelOn) {
  const Deck deck = steps(40000, 3).strategy("Nonlinear Schur").levels(2, 2000);
  EXPECT_TRUE(solve(pendulum(), deck.solver("NOX/Line Search/Method", "Backtrack"), {1, 0.5})
                  .history.front()
                  .coarse);
  expectTheSameIterates(pendulum(), deck, {1, 0.5});
}

// From a constant guess the first windows gain nothing, so the next are damped.
TEST(NoxKeys, LeaveDampingOn) {
  const Deck deck = steps(3000, 90)
                        .stepper("RK Implicit Midpoint")
                        .strategy("Newton-Schur")
                        .solver("Initial Guess", "Constant");
  expectTheSameIterates(pendulum(), deck, {3, 1.5});
}

// The iterates leave the domain late in the window, and its beginning converges all the same.
TEST(NoxKeys, LeaveThePrefixToBeFinished) {
  const Model root = scalar([](double, double u) { return -std::sqrt(u); },
                            [](double, double u) { return -0.5 / std::sqrt(u); });
  const Deck deck = steps(190, 1.9).strategy("Newton-Schur").solver("Initial Guess", "Constant");
  expectTheSameIterates(root, deck, {1.0});
  for (const char* search : {"Backtrack", "Polynomial", "More'-Thuente"})
    EXPECT_EQ(solveLikeSequential(root, deck.solver("NOX/Line Search/Method", search), {1.0})
                  .sequentialSteps,
              0)
        << search;
  solveLikeSequential(root, deck.solver("NOX/Nonlinear Solver", "Trust Region Based"), {1.0});
}

}  // namespace
}  // namespace TimeSchur::Testing
