#include <random>

#include "Functors.hpp"

namespace TimeSchur::Testing {
namespace {

using Make = std::function<Response(const Deck&)>;

const std::vector<std::string> implicitSteppers{
    "Backward Euler",         "BDF2", "BDF", "Radau IIA", "DG", "SDIRK 2 Stage 2nd order",
    "SDIRK 5 Stage 4th order"};

Deck within(double tolerance, double finalTime) {
  return until(finalTime)
      .with("Time Step Control/Maximum Relative Error", tolerance)
      .with("Time Step Control/Maximum Absolute Error", tolerance);
}

Values joined(const ResponseResult& result, std::size_t entries) {
  Values all = result.gradient;
  all.insert(all.end(), result.initialStateGradient.begin(), result.initialStateGradient.end());
  all.resize(result.gradient.size() + entries, NAN);
  return all;
}

/// By p and by the first `entries` of the initial state.
void expectExact(const Make& make, const Deck& deck, const Values& p, const Values& start,
                 std::size_t entries, double ofDifferences = 1e-7) {
  SCOPED_TRACE(testing::Message() << deck.list);
  const ResponseResult adjoint =
      make(deck.with("Sensitivity/Method", "Adjoint")).gradient(p, start);
  const ResponseResult forward =
      make(deck.with("Sensitivity/Method", "Forward")).gradient(p, start);
  ASSERT_TRUE(adjoint.solve.converged && forward.solve.converged)
      << adjoint.solve.message << forward.solve.message;
  const std::size_t shared = std::min(entries, forward.initialStateGradient.size());
  EXPECT_LT(normwiseDistance(joined(adjoint, shared), joined(forward, shared)), 1e-10);
  Response plain = make(deck.strategy("Sequential"));
  EXPECT_NEAR(adjoint.value / plain.value(p, start).value, 1, ofDifferences / 10);
  EXPECT_LT(normwiseDistance(joined(adjoint, entries), differences(plain, p, start, entries)),
            ofDifferences);
}

void expectExactPredation(const Deck& deck, const Values& times, double ofDifferences = 1e-7) {
  expectExact([&](const Deck& own) { return predation(own, times); }, deck, predationParameters,
              predationStart, 2, ofDifferences);
}

TEST(Gradient, IsExactForEveryFamilyOfSteppersInRandomHierarchies) {
  std::vector<std::string> steppers = implicitSteppers;
  steppers.insert(steppers.end(), {"Trapezoidal Method", "Gauss", "DIRK 1 Stage Theta Method",
                                   "Forward Euler", "RK Explicit 4 Stage", "Dormand-Prince 8"});
  std::mt19937 random(17);
  const auto below = [&](int end) { return static_cast<int>(random() % end); };
  for (const std::string& stepper : steppers) {
    for (const std::string& strategy : allStrategies) {
      Deck deck = steps(150 + below(400), 1.5).stepper(stepper).strategy(strategy);
      if (strategy != "Sequential") deck = deck.levels(2 + below(2), 3 + below(6));
      if (below(2) == 0) deck = deck.solver("Maximum Window Steps", 40 + below(80));
      expectExactPredation(deck, {1.5, 0, 0.001, 1.5 * below(1000) / 1000, 0.75});
    }
  }
}

TEST(Gradient, IsExactOnFewerStepsThanLanesOrRanks) {
  for (const int count : {1, 2, 3, 7}) {
    for (const char* stepper : {"BDF2", "Radau IIA"})
      expectExactPredation(steps(count, 0.1).stepper(stepper), {0.03});
  }
}

TEST(Gradient, IsExactOnAnUnevenGrid) {
  Teuchos::Array<double> points;
  for (int k = 0; k <= 90; ++k) points.push_back(std::pow(k / 90.0, 1.4));
  for (const char* stepper : {"BDF", "SDIRK 2 Stage 2nd order"})
    expectExactPredation(Deck().with("Time Step Control/Time Points", points).stepper(stepper),
                         {0.5});
}

TEST(Gradient, FollowsChosenSteps) {
  for (const char* stepper : {"Automatic", "Radau IIA", "Dormand-Prince 5"}) {
    for (const char* strategy : {"Sequential", "Nonlinear Schur"})
      expectExactPredation(within(1e-11, 2).stepper(stepper).strategy(strategy), {0.4, 1.9}, 1e-6);
  }
}

TEST(Gradient, IsExactForADae) {
  for (const std::string& stepper : implicitSteppers) {
    expectExact([](const Deck& deck) { return ladder(deck, 4, true); },
                steps(80, 1).stepper(stepper).strategy("Nonlinear Schur"), ladderParameters,
                ladderStart(4), 2);
  }
}

TEST(Gradient, IsExactForALargeModel) {
  for (const bool isDae : {false, true}) {
    const Make make = [&](const Deck& deck) { return ladder(deck, 70, isDae); };
    for (const char* stepper : {"Backward Euler", "BDF2", "Radau IIA", "SDIRK 2 Stage 2nd order"})
      expectExact(make, steps(24, 1).stepper(stepper), ladderParameters, ladderStart(70), 1, 1e-6);
    if (isDae) continue;
    expectExact(make, steps(40, 1).stepper("RK Explicit 4 Stage"), ladderParameters,
                ladderStart(70), 1, 1e-6);
  }
}

// Each rank's share is many times the memory, so corrections at the cuts end early.
TEST(Gradient, IsExactForALargeModelThatForgets) {
  expectExact([](const Deck& deck) { return ladder(deck, 40, false); }, steps(400, 400),
              {4, 50, 20}, ladderStart(40), 0, 1e-6);
}

std::vector<Event> harvests(const Values& p) {
  Event crossing{"crossing", [p](double t, const double* u) { return u[0] - 100 * p[1] - t; },
                 Event::Direction::Rising};
  crossing.set = [p](double t, double* u) { u[1] += p[4] * u[0] / (1 + t); };
  Event timed{"timed"};
  timed.times = {0.3, 0.21 * p[0]};
  timed.set = [p](double /*t*/, double* u) { u[0] *= 1 + p[3]; };
  return {crossing, timed};
}

TEST(Gradient, CrossesEventsThatMoveAndReset) {
  const Make make = [](const Deck& deck) {
    Response response = predation(deck, {1});
    response.setEvents(harvests);
    return response;
  };
  EXPECT_GT(make(within(1e-8, 3)).value(predationParameters, predationStart).solve.eventCounts[0],
            0);
  for (const Deck& deck : {within(1e-11, 3), steps(601, 3).stepper("RK Explicit 4 Stage")}) {
    for (const char* strategy : {"Sequential", "Nonlinear Schur"})
      expectExact(make, deck.strategy(strategy), predationParameters, predationStart, 2, 1e-6);
  }
}

TEST(Gradient, FollowsTheTimeAtWhichAnEventStopsTheRun) {
  const Make make = [](const Deck& deck) {
    Response response = predation(deck);
    response.setEvents([](const Values& p) {
      std::vector<Event> events{harvests(p)[0]};
      events[0].stops = true;
      return events;
    });
    return response;
  };
  EXPECT_LT(make(within(1e-8, 3)).value(predationParameters, predationStart).solve.finalTime, 3);
  expectExact(make, within(1e-11, 3), predationParameters, predationStart, 2, 1e-6);
}

TEST(Gradient, ItsCheckPassesItAndFindsOneThatMissesAJump) {
  Response response = predation(steps(100, 1));
  EXPECT_EQ(response.checkGradient(predationParameters, predationStart), "");
  // The state jumps by the price rounded to 1e-4, whose slope is zero nearly everywhere.
  response = predation(within(1e-8, 1));
  response.setEvents([](const Values& p) {
    Event event{"stairs"};
    event.times = {0.5};
    event.set = [p](double /*t*/, double* u) { u[0] += std::round(p[4] * 1e4) / 1e3; };
    return std::vector<Event>{event};
  });
  EXPECT_TRUE(has(response.checkGradient(predationParameters, predationStart), "\"price\""));
}

TEST(Response, StartsFromTheLastSolve) {
  Response response = predation(steps(4000, 3).strategy("Nonlinear Schur"));
  const Result first = response.value(predationParameters, predationStart).solve;
  const Result second = response.value({3.001, 0.2, 2, 0.1, 0.7}, predationStart).solve;
  EXPECT_TRUE(isBy("Nonlinear Schur", second));
  EXPECT_LT(second.nonlinearIterations, first.nonlinearIterations);
}

TEST(Response, HasNoValueWhereTheSolveFails) {
  const ResponseResult result =
      predation(steps(50, 3).stepper("Forward Euler")).gradient({1e300, 0.2, 2, 0.1, 1}, {10, 40});
  EXPECT_FALSE(result.solve.converged);
  EXPECT_TRUE(std::isnan(result.value) && result.gradient.empty());
}

TEST(Response, RefusesMisuse) {
  const auto refusalOf = [](const Deck& deck, const Values& times, const Values& p,
                            const Values& start) {
    return refusal([&] { predation(deck, times).gradient(p, start); });
  };
  const Deck deck = steps(10, 1);
  const Values &p = predationParameters, &start = predationStart;
  EXPECT_TRUE(has(refusalOf(deck, {}, {1}, start), "5 finite parameters"));
  EXPECT_TRUE(has(refusalOf(deck, {}, p, {1}), "2 unknowns"));
  EXPECT_TRUE(has(refusalOf(deck, {2}, p, start), "beyond the time span"));
  EXPECT_TRUE(has(refusalOf(steps(10, -1), {}, p, start), "Final Time"));
  EXPECT_TRUE(has(refusalOf(deck.with("Sensitivity/Method", "Back"), {}, p, start), "Adjoint"));
}

}  // namespace
}  // namespace TimeSchur::Testing
