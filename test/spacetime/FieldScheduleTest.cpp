// Events and backward spans for a ModelEvaluator and a step function.

#include "Chain.hpp"
#include "Rod.hpp"

namespace TimeSchur::Testing {
namespace {

const Deck tight = Deck().with("Time Step Control/Maximum Relative Error", 1e-9);

TEST(FieldEvents, DosesGiveTheAnswerOfTheDenseTwin) {
  Event dose{"dose"};
  dose.every = 0.3;
  dose.set = [](double t, double* u) {
    for (int i = 0; i < Chain::size; ++i) u[i] += t;
  };
  const Deck deck = tight.with("Time Step Control/Final Time", 1.0);
  Solver twin(world(), Chain().dense(), deck.list);
  twin.setEvents({dose});
  const State expected = twin.solve(chainStart()).finalState;
  const SpaceTimeComm comm = splits().front();
  for (const char* strategy : {"Sequential", "Nonlinear Schur"}) {
    SpaceTimeSolver solver(comm, Chain().on(comm), deck.strategy(strategy).list);
    solver.setEvents({dose});
    const Result result = solver.Solver::solve(chainStart());
    ASSERT_TRUE(result.converged) << result.message;
    EXPECT_EQ(result.eventCounts[0], 3);
    EXPECT_LT(fieldDistance(result.finalState, expected), 1e-7)
        << strategy << ", " << result.steps << " steps, " << result.totalSteps << " in all";
  }
}

TEST(FieldEvents, AnExceptionOnOneRankInSpaceFailsAll) {
  for (const SpaceTimeComm& comm : splits()) {
    const auto failLate = [&](double t) {
      if (t > 0.3 && comm.space()->getRank() == 0) throw std::runtime_error("no sensor");
    };
    Event watch{"watch"}, dose{"dose"};
    watch.when = [&](double t, const double* /*u*/) { return failLate(t), t - 2; };
    dose.every = 0.2;
    dose.set = [&](double t, double* /*u*/) { failLate(t); };
    for (const Event& event : {watch, dose}) {
      for (const char* strategy : {"Sequential", "Nonlinear Schur"}) {
        const Deck deck = Deck()
                              .with("Time Step Control/Maximum Relative Error", 1e-4)
                              .with("Time Step Control/Final Time", 1.0);
        const auto model = Chain().on(comm);
        SpaceTimeSolver solver(comm, model, deck.strategy(strategy).list);
        solver.setEvents({event});
        const Result result = solver.solve(*model->getNominalValues().get_x());
        EXPECT_TRUE(!result.converged && has(result.message, "no sensor")) << result.message;
      }
    }
  }
}

TEST(FieldEvents, AStepFunctionRefusesThem) {
  Event tick{"tick"};
  tick.every = 0.3;
  SpaceTimeSolver solver = Rod().solver(splits().front(), equalSteps(10, 1));
  EXPECT_TRUE(has(refusal([&] { solver.setEvents({tick}); }), "step function"));
}

TEST(FieldBackward, GivesTheAnswerOfTheDenseTwin) {
  for (const Deck& deck :
       {steps(19, -0.1).levels(2, 4), tight.with("Time Step Control/Final Time", -0.1)}) {
    const State expected = solved(Chain().dense(), deck, chainStart()).finalState;
    for (const SpaceTimeComm& comm : splits()) {
      const Result result = solve(comm, {}, deck.strategy("Nonlinear Schur"));
      EXPECT_EQ(result.finalTime, -0.1) << result.message;
      EXPECT_LT(fieldDistance(result.finalState, expected), 1e-7);
    }
  }
}

TEST(FieldBackward, AStepFunctionIsCalledWithFallingTimes) {
  Rod rod;
  rod.diffusion = 0.5;
  rod.reaction = 0.1;
  const Result result =
      rod.solve(splits().front(), equalSteps(40, -0.2).strategy("Nonlinear Schur"));
  EXPECT_EQ(result.finalTime, -0.2) << result.message;
  EXPECT_LT(
      fieldDistance(everyPoint(*result.trajectory), rod.stepThrough(*result.trajectory), rod.size),
      1e-8);
}

}  // namespace
}  // namespace TimeSchur::Testing
