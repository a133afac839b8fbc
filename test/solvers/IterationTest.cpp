#include "InitialState.hpp"
#include "Solving.hpp"
#include "dense/TimeSchur_DenseSetup.hpp"
#include "nonlinear/TimeSchur_NestedMaps.hpp"

namespace TimeSchur::Testing {
namespace {

const Deck paper = steps(400, 3).levels(2, 20).plain();

TEST(Linearization, PicardIsSlowerThanTheHybridAndThatThanNewton) {
  for (const std::string& strategy : parallelStrategies) {
    const auto iterations = [&](const char* name) {
      const Deck deck =
          paper.strategy(strategy).solver("Linearization", name).solver("Newton Switch", 0.1);
      return solveLikeSequential(pendulum(), deck, start).nonlinearIterations;
    };
    EXPECT_LT(iterations("Newton"), iterations("Picard-Newton"));
    EXPECT_LT(iterations("Picard-Newton"), iterations("Picard"));
    EXPECT_LE(iterations("Anderson"), iterations("Picard"));
  }
}

TEST(Linearization, PicardServesEveryFamilyAndLevel) {
  for (const char* stepper : {"RK Explicit 4 Stage", "Radau IIA", "BDF2"}) {
    const Deck deck = steps(100, 2)
                          .levels(3, 5)
                          .plain()
                          .stepper(stepper)
                          .strategy("Nonlinear Schur")
                          .solver("Schur Level", 2);
    EXPECT_GT(solveLikeSequential(pendulum(), deck.solver("Linearization", "Picard"), start)
                  .nonlinearIterations,
              solved(pendulum(), deck, start).nonlinearIterations);
  }
}

TEST(Linearization, PicardNeedsASplitting) {
  const std::string message =
      refusal([] { solve(ring(2, 1), paper.solver("Linearization", "Picard"), start); });
  EXPECT_TRUE(has(message, "splitting")) << message;
}

TEST(StoppingTest, ResidualEndsAtTheFirstIterateBelowIt) {
  const Deck deck = paper.strategy("Newton-Schur")
                        .solver("Linearization", "Picard")
                        .solver("Stopping Test", "Residual");
  for (const double tolerance : {1e-3, 1e-11}) {
    const std::vector<Iterate> history =
        solved(pendulum(), deck.solver("Absolute Tolerance", tolerance), start).history;
    ASSERT_GE(history.size(), 2U);
    EXPECT_LE(history.back().residual, tolerance);
    EXPECT_GT(history[history.size() - 2].residual, tolerance);
  }
}

TEST(Nox, TheUsersLineSearchTakesEffect) {
  for (const std::string& strategy : parallelStrategies) {
    const Deck halved = paper.strategy(strategy)
                            .solver("NOX/Line Search/Method", "Full Step")
                            .solver("NOX/Line Search/Full Step/Full Step", 0.5);
    const std::vector<Iterate> history = solveLikeSequential(pendulum(), halved, start).history;
    EXPECT_NEAR(history.back().residual / history[history.size() - 2].residual, 0.5, 0.01);
  }
}

TEST(Nox, OtherGlobalizationsShortenTheFirstStepAndConverge) {
  const Deck deck = paper.strategy("Nonlinear Schur");
  const Result full = solved(pendulum(), deck, start);
  // Unless it is forced to interpolate, this line search accepts every full step here.
  Deck searching = deck.solver("NOX/Line Search/Method", "Polynomial");
  searching.list.sublist("Nonlinear Solver")
      .sublist("NOX")
      .sublist("Line Search")
      .sublist("Polynomial")
      .set("Force Interpolation", true);
  for (const Deck& other : {searching, deck.solver("NOX/Nonlinear Solver", "Trust Region Based")}) {
    const Result result = solveLikeSequential(pendulum(), other, start);
    EXPECT_GT(result.history.at(1).residual, 1.5 * full.history.at(1).residual) << other.list;
    EXPECT_GT(result.nonlinearIterations, full.nonlinearIterations) << other.list;
  }
}

TEST(Nox, TheUsersStatusTestsTakeEffect) {
  const Deck deck = paper.strategy("Newton-Schur");
  const Result loose = solve(
      pendulum(),
      deck.solver("NOX/Status Tests/Test Type", "NormF").solver("NOX/Status Tests/Tolerance", 1e-4),
      start);
  EXPECT_TRUE(loose.converged);
  EXPECT_LT(loose.nonlinearIterations, solved(pendulum(), deck, start).nonlinearIterations);

  const Result limited = solve(pendulum(),
                               deck.solver("NOX/Status Tests/Test Type", "MaxIters")
                                   .solver("NOX/Status Tests/Maximum Iterations", 1),
                               start);
  EXPECT_TRUE(!limited.converged && has(limited.message, "status test")) << limited.message;
  EXPECT_EQ(limited.nonlinearIterations, 1);
}

TEST(Nox, ABadListIsRefusedBeforeTheSolve) {
  for (const auto& [path, cause] : {std::pair{"NOX/Line Search/Method", "\"Method\""},
                                    {"NOX/Line Serch/Method", "\"Line Serch\""}}) {
    const Deck deck = paper.solver(path, "Sideways");
    const std::string message = refusal([&] { Solver(world(), pendulum(), deck.list); });
    EXPECT_TRUE(has(message, "Nonlinear Solver/NOX") && has(message, cause)) << message;
  }
}

TEST(NestedLevels, ReportInnerIterationsByLevel) {
  const Deck deck =
      steps(250, 3).levels(4, 5).plain().strategy("Nonlinear Schur").solver("Schur Level", 3);
  const Result result = solveLikeSequential(pendulum(), deck, start);
  ASSERT_EQ(result.innerIterations.size(), 2U);
  EXPECT_GT(result.innerIterations[0], 0);
  EXPECT_GT(result.innerIterations[1], result.nonlinearIterations);
}

// Two elements on level 3, so that on more ranks each spans several.
TEST(NestedLevels, JacobianIsTheDerivativeOfTheSchurResidual) {
  using namespace Details;
  const Communicator comm(world());
  const auto problem = discretize(comm, pendulum(), steps(50, 2).list);
  const Settings& settings = problem->settings;
  Integrator integrator(*problem->model, comm);
  const Window window{
      settings.grid, 0,
      Level(comm, std::make_shared<Hierarchy>(50, std::vector<Index>{3, 3, 3}, comm.size()), 0)};
  const auto valuesOn = [&](int level, double phase) {
    const Level points = window.steps.at(level);
    PointValues values = points.makeValues(2);
    for (Index i = 0; i < values.size(); ++i)
      values.data()[i] = 0.7 + 0.2 * std::sin(phase + 2.0 * points.points().begin + i);
    return values;
  };

  Index iterations = 0;
  std::unique_ptr<ElementMaps> maps = std::make_unique<SweptMaps>(integrator, window, 1);
  for (const int level : {2, 3}) {
    maps = std::make_unique<NestedMaps>(std::move(maps), valuesOn(level - 1, 0), window, integrator,
                                        settings.nonlinear, iterations);
    const PointValues x = valuesOn(level, 0);
    const PointValues direction = valuesOn(level, 1);
    const PointValues product = x.sameShape();
    maps->evaluate(x, Tangent::Newton).jacobian->apply(direction, product, Direction::Forward);
    for (const double step : {1e-5, -1e-5}) {
      const PointValues moved = x.sameShape();
      moved.assign(1, x, step, direction);
      moved.assign(1, moved, -1, maps->evaluate(moved, Tangent::None).ends);
      product.assign(1, product, -0.5 / step, moved);
    }
    for (Index i = 2 * maps->level().firstEnd(); i < product.size(); ++i)
      EXPECT_NEAR(product.data()[i], 0, 1e-8);
  }
}

}  // namespace
}  // namespace TimeSchur::Testing
