#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>

#include "../../examples/09_heat_control/HeatedRod.hpp"
#include "Functors.hpp"
#include "TimeSchur_PeriodicSolver.hpp"

namespace TimeSchur::Testing {
namespace {

Deck repeating(const Deck& deck) { return deck.with("Periodic/Period", "Time Span"); }

/// The state after many periods of plain solves.
State transientOf(const Model& model, const Deck& deck, State state, int periods) {
  Solver solver(world(), model, deck.strategy("Sequential").list);
  for (int k = 0; k < periods; ++k) state = solver.solve(state).finalState;
  return state;
}

TEST(Periodic, IsTheEndOfTheTransientForEveryFamilyAndStrategy) {
  for (const char* stepper : {"Backward Euler", "BDF2", "Radau IIA", "RK Explicit 4 Stage"}) {
    const Deck deck = steps(120, 2 * M_PI).stepper(stepper);
    const State expected = transientOf(pendulum(), deck, {0, 0}, 150);
    for (const std::string& strategy : allStrategies) {
      SCOPED_TRACE(stepper + (", " + strategy));
      PeriodicSolver solver(world(), pendulum(), deck.strategy(strategy).list);
      solver.keepTrajectory();
      const PeriodicResult result = solver.solve({0, 0});
      ASSERT_TRUE(isBy(strategy, result.solve));
      EXPECT_LT(normwiseDistance(result.solve.finalState, expected), 1e-8);
      EXPECT_EQ(result.stability, Stability::Stable);
      EXPECT_LT(normwiseDistance(result.solve.trajectory->state(120), expected), 1e-8);
    }
  }
}

TEST(Periodic, HasItsSchurComplementAsAnOperator) {
  const Deck deck = steps(100, 2 * M_PI).stepper("Radau IIA");
  PeriodicSolver solver(world(), pendulum(), deck.list);
  EXPECT_TRUE(has(refusal([&] { solver.schurComplement(); }), "no periodic solution"));
  const State u = solver.solve({0, 0}).solve.finalState;
  const auto schur = solver.schurComplement();
  Tpetra::Vector<double> x(schur->getDomainMap()), y(schur->getRangeMap());
  x.replaceLocalValue(0, 1);
  y.putScalar(NAN);
  schur->apply(x, y);
  const State up = transientOf(pendulum(), deck, {u[0] + 1e-5, u[1]}, 1),
              down = transientOf(pendulum(), deck, {u[0] - 1e-5, u[1]}, 1);
  const double below = y.getData()[1];
  EXPECT_NEAR(y.getData()[0], 1 - (up[0] - down[0]) / 2e-5, 1e-7);
  EXPECT_NEAR(below, -(up[1] - down[1]) / 2e-5, 1e-7);
  x.putScalar(0);
  x.replaceLocalValue(1, 1);
  schur->apply(x, x, Teuchos::TRANS, 2, 0);
  EXPECT_NEAR(x.getData()[0], 2 * below, 1e-14);
}

TEST(Periodic, TakesAStepFunction) {
  // u(i)' = -rate(i) u(i) + 1 by its exact flow, with a kick of 1 at the end of the period.
  const SpaceTimeComm comm = split();
  const auto map = Teuchos::rcp(new Tpetra::Map<>(48, 0, comm.space()));
  const auto rate = [&](int i) { return 0.01 * std::pow(map->getGlobalElement(i) + 1, 2); };
  StepFunction<Tpetra::Vector<double>> function{map};
  function.step = [&](double t0, double t1, Tpetra::Vector<double>& x) {
    const auto u = x.getDataNonConst();
    for (int i = 0; i < u.size(); ++i)
      u[i] += (u[i] - 1 / rate(i)) * std::expm1(rate(i) * (t0 - t1)) + (t1 > 0.99 ? 1 : 0);
  };
  const int size = 48 / comm.space()->getSize();
  const PeriodicResult result =
      PeriodicSolver(comm, function, equalSteps(8, 1).list).solve(State(size, 0.0));
  ASSERT_TRUE(result.solve.converged) << result.solve.message;
  for (int i = 0; i < size; ++i)
    EXPECT_NEAR(result.solve.finalState[i], 1 / rate(i) - 1 / std::expm1(-rate(i)), 1e-7);
  ASSERT_GE(result.multipliers.size(), 4U);
  EXPECT_NEAR(result.multipliers[0].real(), std::exp(-0.01), 1e-7);
  EXPECT_NEAR(result.multipliers[3].real(), std::exp(-0.16), 1e-7);
}

TEST(Periodic, RefusesEventsForAStepFunction) {
  const SpaceTimeComm comm(world(), 1);
  StepFunction<Tpetra::Vector<double>> function{
      Teuchos::rcp(new Tpetra::Map<>(3, 0, comm.space()))};
  function.step = [](double t0, double t1, Tpetra::Vector<double>& x) {
    x.scale(std::exp(t0 - t1));
  };
  Event tick{"tick"};
  tick.times = {0.5};
  PeriodicSolver solver(comm, function, equalSteps(8, 1).list);
  solver.setEvents({tick});
  EXPECT_TRUE(has(refusal([&] { solver.solve({1, 2, 3}); }), "step function"));
}

TEST(Periodic, HasTheGradientOfAFunctor) {
  for (const int size : {4, 44}) {
    for (const bool isDae : {false, true}) {
      SCOPED_TRACE(testing::Message() << size << (isDae ? ", a DAE" : ""));
      Response response = ladder(
          repeating(steps(16, M_PI).stepper("BDF2")).with("Periodic/Multipliers", 0), size, isDae);
      const Values p{0.2, 0.05, 1.5}, guess(size, 0.0);
      const ResponseResult result = response.gradient(p, guess);
      ASSERT_TRUE(result.solve.converged) << result.solve.message;
      EXPECT_EQ(result.period, M_PI);
      EXPECT_LT(normwiseDistance(result.gradient, differences(response, p, guess, 0)), 1e-6);
    }
  }
}

TEST(Periodic, HasTheGradientOfAModelEvaluator) {
  const SpaceTimeComm comm = split();
  for (const int nodes : {6, 44}) {
    const auto rod = Teuchos::rcp(new HeatedRod(comm.space(), nodes, 2));
    const Values guess(rod->rows(), 0.0), p{0.5, 2};
    Response response(comm, rod, repeating(steps(6, 1)).with("Response/Integrand", 0).list);
    const ResponseResult result = response.gradient(p, guess);
    ASSERT_TRUE(result.solve.converged) << result.solve.message;
    // The response is quadratic, so a wide central difference is exact.
    EXPECT_NEAR(result.gradient[1],
                (response.value({0.5, 3}, guess).value - response.value({0.5, 1}, guess).value) / 2,
                1e-8);
    EXPECT_TRUE(has(refusal([&] { response.gaussNewtonProduct(p, guess, p); }), "periodic"));
  }
}

TEST(Periodic, RefusesMisuse) {
  const auto refusalOf = [](const Deck& deck, const State& guess) {
    return refusal([&] { PeriodicSolver(world(), pendulum(), deck.list).solve(guess); });
  };
  EXPECT_TRUE(has(refusalOf(until(6), {0}), "2 unknowns"));
  EXPECT_TRUE(has(refusalOf(until(6), {0, NAN}), "finite"));
  EXPECT_TRUE(has(refusalOf(until(-6), {0, 0}), "Final Time"));
  EXPECT_TRUE(has(refusalOf(until(6).with("Periodic/Period", "Six"), {0, 0}), "Time Span"));
  EXPECT_TRUE(has(refusalOf(until(6).with("Periodic/Period", "Unknown"), {1, 0}), "on the time"));
}

}  // namespace
}  // namespace TimeSchur::Testing
