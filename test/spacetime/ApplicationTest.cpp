// Models as Trilinos's applications write them.

#include <Thyra_DefaultModelEvaluatorWithSolveFactory.hpp>
#include <Thyra_DefaultSerialDenseLinearOpWithSolveFactory.hpp>

#include "Application.hpp"
#include "Chain.hpp"
#include "Refuses.hpp"
#include "thyra/TimeSchur_SpatialSolvers.hpp"

namespace TimeSchur::Testing {
namespace {

using Details::refuses;
using Evaluator = Teuchos::RCP<const Thyra::ModelEvaluator<double>>;

const Deck base = steps(40, 1).levels(2, 5).strategy("Nonlinear Schur");

Result solveFromNominal(const SpaceTimeComm& comm, const Evaluator& model, const Deck& deck) {
  return SpaceTimeSolver(comm, model, deck.list).solve(*model->getNominalValues().get_x());
}

Result solve(const Application& application, const Deck& deck) {
  return solveFromNominal(splits().front(), application.on(splits().front()), deck);
}

/// Every node must end where sequential steps of the dense twin do.
void expectTwin(const Application& application, const Result& result, const Deck& deck) {
  const Deck plain = steps(40, 1).stepper(result.stepper.substr(0, result.stepper.find(',')));
  const State want = solved(application.dense(), plain.strategy("Sequential"), {1, 0}).finalState;
  EXPECT_TRUE(isBy(deck.list.sublist("Nonlinear Solver").get<std::string>("Strategy"), result));
  const std::size_t nodes = result.finalState.size() / 2;
  for (std::size_t i = 0; i < 2 * nodes; ++i)
    EXPECT_NEAR(result.finalState[i], want[i / nodes], 1e-8) << deck.list;
}

void expectTwin(const Application& application, const Deck& deck) {
  expectTwin(application, solve(application, deck), deck);
}

TEST(Application, PlainVectorsServeEveryStrategy) {
  for (const std::string& strategy : allStrategies) {
    for (const char* stepper : {"Backward Euler", "RK Explicit 4 Stage", "Radau IIA"})
      expectTwin({}, base.strategy(strategy).stepper(stepper));
  }
}

TEST(Application, ASecondDerivativeIsRefusedByName) {
  Application application;
  application.takesAcceleration = true;
  EXPECT_TRUE(refuses([&] { solve(application, base); }, {"x_dot_dot"}));
}

TEST(Application, AParameterWithoutANominalValueIsRefusedByName) {
  const Application application;
  *application.p = NAN;
  EXPECT_TRUE(refuses([&] { solve(application, base); }, {"p(0)", "nominal value"}));
}

TEST(Application, AWThatIsFarTooLargeIsNeverTakenForConvergence) {
  for (const double factor : {1e7, 1e9, 1e13, 1e20}) {
    Application application;
    application.wrongFactor = factor;
    for (const Deck& deck : {base, base.strategy("Sequential"), base.stepper("Radau IIA"), until(1),
                             base.stepper("RK Explicit 4 Stage"),
                             base.with("Linear Solver/Model", "Constant Linear")}) {
      const Result result = solve(application, deck);
      EXPECT_EQ(result.failure, Failure::NoSolution) << factor << ": " << result.message;
      EXPECT_TRUE(has(result.message, "Jacobian") && !has(result.message, "threw"))
          << factor << ": " << result.message;
    }
  }
}

TEST(Application, AWThatIsSomewhatWrongCostsNoAccuracy) {
  Application application;
  application.wrongFactor = 1.2;
  expectTwin(application, base.strategy("Sequential"));
}

TEST(Application, EachSolveReadsTheNominalParameters) {
  const Application application;
  SpaceTimeSolver solver(splits().front(), application.on(splits().front()), base.list);
  expectTwin(application, solver.solve({1, 0}), base);
  *application.p = 7;
  expectTwin(application, solver.solve({1, 0}), base);
}

TEST(Application, WOpIsAskedForThoughWIsListed) {
  Application application;
  application.listsUnfilledW = true;
  expectTwin(application, base);
  const Evaluator wrapped = Teuchos::rcp(new Thyra::DefaultModelEvaluatorWithSolveFactory<double>(
      Application().on(splits().front()),
      Thyra::defaultSerialDenseLinearOpWithSolveFactory<double>()));
  expectTwin({}, solveFromNominal(splits().front(), wrapped, base), base);
}

TEST(Application, TheExplicitConventionServesEveryStepperAndStrategy) {
  for (const auto rate : {Application::Rate::OnlyNull, Application::Rate::IgnoredWithOwnW}) {
    Application application;
    application.rate = rate;
    for (const char* stepper : {"RK Explicit 4 Stage", "Backward Euler"}) {
      expectTwin(application, base.stepper(stepper).strategy("Sequential"));
      expectTwin(application, base.stepper(stepper));
    }
    expectTwin(application, base.with("Linear Solver/Type", "Belos"));
  }
}

Application blocked() {
  Application application;
  application.vectors = Application::Vectors::Blocked;
  return application;
}

TEST(Application, BlockedVectorsNeedNoSolverOfTheirOwn) {
  for (const SpaceTimeComm& comm : splits())
    expectTwin(blocked(), solveFromNominal(comm, blocked().on(comm), base), base);
}

// One iteration solves a system only with the exact inverse, which this W_prec is.
TEST(Application, TheModelsPreconditionerIsUsed) {
  const Deck oneIteration =
      Deck()
          .with("Linear Solver Type", "Belos")
          .with("Linear Solver Types/Belos/Solver Types/Pseudo Block GMRES/Maximum Iterations", 1);
  Application application = blocked();
  application.factory =
      Details::stratimikosFactory(oneIteration.with("Preconditioner Type", "None").list);
  EXPECT_FALSE(solve(application, base.strategy("Sequential")).converged);
  application.preconditioners = std::make_shared<int>(0);
  expectTwin(application, base.strategy("Sequential"));

  application.factory = Teuchos::null;
  Deck listed = base.strategy("Sequential");
  listed.list.sublist("Linear Solver").set("Stratimikos", oneIteration.list);
  expectTwin(application, listed);
  *application.preconditioners = 0;
  expectTwin(application, base);
  EXPECT_GT(*application.preconditioners, 0);
}

TEST(Application, ASolverForAnotherTypeOfMatrixIsNamed) {
  const Deck deck = base.with("Linear Solver/Stratimikos/Linear Solver Type", "Amesos2");
  EXPECT_TRUE(
      refuses([&] { solve(Application(), deck); }, {"Amesos2", "type of the model's W_op"}));
}

Chain imposing(double drift) {
  Chain chain;
  chain.imposed = [drift](double t) { return 1 + drift * t; };
  return chain;
}

// The twin has the equation x(0) = g(t), and starts on it. Its mass matrix is diagonal, so the
// start of that entry enters nothing else.
TEST(Application, AValueWrittenIntoXIsFollowed) {
  const Chain chain = imposing(0.5);
  State start = chainStart();
  start[0] = 1;
  for (const char* stepper : {"Backward Euler", "Radau IIA", "BDF2"}) {
    const Deck deck = base.stepper(stepper);
    const State want = solved(chain.dense(), deck.strategy("Sequential"), start).finalState;
    EXPECT_DOUBLE_EQ(want[0], 1.5);
    for (const Deck& way : {deck, deck.with("Linear Solver/Type", "Belos"),
                            deck.with("Linear Solver/Stratimikos/Linear Solver Type", "Belos")}) {
      const Result result = solve(splits().back(), chain, way);
      EXPECT_TRUE(isBy("Nonlinear Schur", result));
      EXPECT_LT(fieldDistance(result.finalState, want), 1e-8) << way.list;
    }
  }
}

TEST(Application, AValueWrittenIntoXThatTheStepperCannotFollowIsReported) {
  const Deck deck = base.stepper("Trapezoidal Method");
  EXPECT_TRUE(refuses([&] { solve(splits().back(), imposing(0), deck); },
                      {"writes 1 into local entry 0", "stiffly accurate"}));
  Chain chain;
  chain.imposed = [](double t) { return t < 0.5 ? chainStart()[0] : 1; };
  const Result changing = solve(splits().back(), chain, deck);
  EXPECT_EQ(changing.failure, Failure::NoSolution);
  EXPECT_TRUE(has(changing.message, "changes") && !has(changing.message, "threw"))
      << changing.message;

  chain.imposed = [](double /*t*/) { return chainStart()[0]; };
  const Result constant = solve(splits().back(), chain, deck);
  EXPECT_TRUE(isBy("Nonlinear Schur", constant));
  EXPECT_NEAR(constant.finalState[0], chainStart()[0], 1e-12);
}

TEST(JacobianCheck, AcceptsADerivativeThatIsZero) {
  Chain chain;
  chain.coupling = 0;  // leaves x^3, here at x = 0
  const auto model = chain.on(splits().back());
  const auto x = model->getNominalValues().get_x()->clone_v();
  x->assign(0.0);
  EXPECT_EQ(checkJacobian(model, *x, 0.5), "");
  chain.jacobianError = 1e-3;
  EXPECT_TRUE(has(checkJacobian(chain.on(splits().back()), *x, 0.5), "df/dx, "));
}

Deck belosInTime(const Deck& deck, const std::string& type) {
  return deck.with("Linear Solver/Type", "Belos").with("Linear Solver/Belos/Solver Type", type);
}

TEST(BelosInTime, ARecyclingSolverServesWindowsOfDifferentSizes) {
  const Deck deck = steps(100, 1).levels(2, 2).solver("Maximum Window Steps", 64);
  const Result plain = solve(splits().back(), Chain(), belosInTime(deck, "GMRES"));
  const Result recycling = solve(splits().back(), Chain(),
                                 belosInTime(deck, "GCRODR")
                                     .with("Linear Solver/Belos/Num Blocks", 4)
                                     .with("Linear Solver/Belos/Num Recycled Blocks", 2));
  EXPECT_TRUE(isBy("Nonlinear Schur", recycling));
  EXPECT_EQ(recycling.windows, plain.windows);
  EXPECT_EQ(recycling.warning, "");
  EXPECT_LT(fieldDistance(recycling.finalState, plain.finalState), 1e-8);
}

TEST(BelosInTime, ThePolynomialSolverIsGivenOnlyItsOwnKeys) {
  const Result result = solve(splits().back(), Chain(), belosInTime(base, "Hybrid Block GMRES"));
  EXPECT_TRUE(isBy("Nonlinear Schur", result));
  EXPECT_LT(fieldDistance(result.finalState, solve(splits().back(), Chain(), base).finalState),
            1e-8);
}

// The Schur complement is not symmetric, which the method of conjugate gradients finds out.
TEST(BelosInTime, WhatBelosThrowsIsReported) {
  Chain chain;
  chain.coupling = -3;
  const Result result = solve(splits().back(), chain, belosInTime(base, "Block CG").plain());
  EXPECT_TRUE(has(result.warning, "Belos's Block CG threw: ")) << result.message;
}

}  // namespace
}  // namespace TimeSchur::Testing
