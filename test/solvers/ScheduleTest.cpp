// Switch times, events and backward spans, as a program asks for them.

#include <stdexcept>

#include "Solving.hpp"
#include "adaptive/TimeSchur_ZenoDetector.hpp"

namespace TimeSchur::Testing {
namespace {

const std::vector<std::string> strategies{"Automatic", "Nonlinear Schur"};

Model forced(const std::function<double(double)>& force, double rate) {
  return scalar([=](double t, double u) { return force(t) - rate * u; },
                [=](double, double) { return -rate; });
}

Result solveWith(const Model& model, const Deck& deck, const State& start,
                 const std::vector<Event>& events) {
  Solver solver(world(), model, deck.list);
  solver.setEvents(events);
  return solver.solve(start);
}

TEST(SwitchTimes, AStepSeesOnlyItsOwnSideOfThem) {
  for (const std::string& strategy : strategies) {
    for (const char* stepper : {"Automatic", "Radau IIA", "Trapezoidal Method"}) {
      Solver solver(world(), forced([](double t) { return t >= 7 && t <= 7.125 ? 8 : 0; }, 0),
                    until(1e3).strategy(strategy).stepper(stepper).list);
      solver.setSwitchTimes({7.125, 7, 7, -1});
      const Result result = solver.solve({0});
      EXPECT_NEAR(result.finalState[0], 1, 1e-12) << stepper << result.message;
      EXPECT_LT(result.steps, 500) << stepper;
    }
  }
}

TEST(SwitchTimes, MustBeFinite) {
  Solver solver(world(), pendulum(), until(1).list);
  EXPECT_TRUE(has(refusal([&] { solver.setSwitchTimes({1, NAN}); }), "finite"));
}

TEST(RoundOff, IsToldFromSmallnessInAFunctorToo) {
  const Model balanced = forced(
      [](double t) {
        return std::sin(t) + std::sin(t + 2 * M_PI / 3) + std::sin(t + 4 * M_PI / 3);
      },
      1);
  for (const std::string& strategy : strategies) {
    for (const double span : {7.0, 9.5, 10.0, 10.5, 20.0}) {
      const Result result = solved(balanced, until(span).strategy(strategy), {0});
      ASSERT_NEAR(result.finalState[0], 0, 1e-13);
      ASSERT_LT(result.totalSteps, 20000) << span;
    }
  }
}

TEST(Events, AResetKeepsThePhaseOfAnOscillatorThatNeverForgets) {
  Event fire{"fire", [](double, const double* u) { return u[0] - 1; }, Event::Direction::Rising};
  fire.set = [](double, double* u) { u[0] = 0; };
  const Deck deck = until(100).with("Time Step Control/Maximum Relative Error", 1e-10);
  for (const std::string& strategy : strategies) {
    const Result result =
        solveWith(forced([](double) { return 2; }, 1), deck.strategy(strategy), {0}, {fire});
    ASSERT_TRUE(result.converged) << result.message;
    EXPECT_EQ(result.eventCounts[0], 144);
    EXPECT_NEAR(result.eventTimes[0].back(), 144 * M_LN2, 1e-7);
    EXPECT_NEAR(result.finalState[0], 2 - 2 * std::exp(144 * M_LN2 - 100), 1e-7);
  }
}

TEST(Events, OneThatThrowsFailsTheSolveOnAllRanks) {
  Event bad{"bad"};
  bad.times = {0.5};
  bad.set = [](double, double*) { throw std::runtime_error("no dose left"); };
  for (const std::string& strategy : strategies) {
    const Result result = solveWith(pendulum(), until(1).strategy(strategy), {1, 0}, {bad});
    EXPECT_FALSE(result.converged);
    EXPECT_TRUE(has(result.message, "no dose left")) << result.message;
  }
}

TEST(Events, NeedAOneStepMethod) {
  Event tick{"tick"};
  tick.every = 0.1;
  EXPECT_TRUE(has(refusal([&] {
                    solveWith(pendulum(), steps(9, 1).stepper("BDF2"), {1, 0}, {tick});
                  }),
                  "one-step"));
}

TEST(ZenoDetector, IsSeenForIntervalsThatKeepShrinkingButNotForShortOnes) {
  Details::ZenoDetector bouncing, steady;
  int bounces = 0;
  while (bounces < 60 && !bouncing.note(0, 2 - std::ldexp(1.0, -bounces), 1e-15)) ++bounces;
  EXPECT_GT(bounces, 15);
  EXPECT_LT(bounces, 25);
  for (int k = 0; k < 10000; ++k) ASSERT_FALSE(steady.note(0, 1 + 1e-9 * k, 1e-15));
}

TEST(Backward, RetracesAForwardSolve) {
  const Deck tight = Deck().with("Time Step Control/Maximum Relative Error", 1e-11);
  const State start{1, 0.5};
  const Result forward = solved(pendulum(), tight.with("Time Step Control/Final Time", 4.0), start);
  for (const Deck& deck : {tight, steps(400, 0).stepper("Gauss")}) {
    for (const std::string& strategy : allStrategies) {
      const Result backward = solved(pendulum(),
                                     deck.with("Time Step Control/Initial Time", 4.0)
                                         .with("Time Step Control/Final Time", 0.0)
                                         .strategy(strategy),
                                     forward.finalState);
      EXPECT_EQ(backward.finalTime, 0);
      EXPECT_LT(componentDistance(backward.finalState, start), 1e-8);
      EXPECT_LT(componentDistance(backward.trajectory->stateAt(1.234),
                                  forward.trajectory->stateAt(1.234)),
                1e-8);
    }
  }
}

}  // namespace
}  // namespace TimeSchur::Testing
