// A program written against what release 0.2.0 added to TimeSchur::spacetime, and its analysis.

#include <Thyra_VectorStdOps.hpp>
#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>
#include <complex>
#include <functional>
#include <string>

#include "Checks.hpp"
#include "TimeSchur_Analysis.hpp"
#include "TimeSchur_PeriodicResult.hpp"
#include "TimeSchur_PeriodicSolver.hpp"
#include "TimeSchur_Response.hpp"
#include "TimeSchur_ResponseObjective.hpp"
#include "TimeSchur_ResponseResult.hpp"
#include "TimeSchur_SpaceTimeSolver.hpp"
#include "TimeSchur_StepFunction.hpp"

namespace {

using namespace Release;
using namespace TimeSchur;
using Complex = std::complex<double>;
using Evaluator = RCP<const Thyra::ModelEvaluator<double>>;
using ThyraVector = Thyra::VectorBase<double>;
using Vector = Tpetra::Vector<double>;

/// u' = source - rate u, with the response (integral of u) + u(T)^2 / 2 + u(0.5).
struct Tank {
  static constexpr int size = 1;
  std::vector<std::string> parameterNames() const { return {"rate", "source"}; }
  std::vector<double> times() const { return {0.5}; }

  template <class Time, class T, class P>
  KOKKOS_FUNCTION void operator()(Time /*t*/, const T* u, const P* p, T* dudt) const {
    dudt[0] = p[1] - p[0] * u[0];
  }

  template <class Time, class T, class P>
  KOKKOS_FUNCTION T integrand(Time /*t*/, const T* u, const P* /*p*/) const {
    return u[0];
  }

  template <class T>
  KOKKOS_FUNCTION T finalValue(double /*t*/, const T* u, const T* /*p*/) const {
    return u[0] * u[0] / 2.0;
  }

  template <class T>
  KOKKOS_FUNCTION T valueAt(int /*k*/, double /*t*/, const T* u, const T* /*p*/) const {
    return u[0];
  }
};

/// Only for unevaluated expressions, so it has no kernels.
struct Functor {
  [[maybe_unused]] static constexpr int size = 1;
  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const;
};

/// What a step function has for either vector. Instantiating it makes the checks.
template <class V, class Space>
struct IsStepFunction : std::true_type {
  using Function = StepFunction<V>;
  static_assert(std::is_same_v<typename Function::space_type, Space>);
  HAS_TYPE(Function::space, RCP<const Space>);
  HAS_TYPE(Function::step, std::function<void(double, double, V&)>);
  HAS_TYPE(Function::tangent, std::function<void(double, double, const V&, V&)>);
  HAS_TYPE(Function::coarseStep, std::function<void(double, double, V&)>);
  IS_MADE_FROM(SpaceTimeSolver, const SpaceTimeComm&, const Function&, const ParameterList&);
  IS_MADE_FROM(PeriodicSolver, const SpaceTimeComm&, const Function&, const ParameterList&);
};
static_assert(std::conjunction_v<IsStepFunction<Vector, Tpetra::Map<>>,
                                 IsStepFunction<ThyraVector, Thyra::VectorSpaceBase<double>>>);
HAS_TYPE(some<SpaceTimeSolver>().solve(fixed<Vector>()), Result);
HAS_TYPE(fixed<SpaceTimeSolver>().toTpetraVector(fixed<State>()), RCP<Vector>);

HAS_TYPE(ResponseResult::solve, Result);
HAS_TYPE(ResponseResult::value, double);
HAS_TYPE(ResponseResult::gradient, State);
HAS_TYPE(ResponseResult::initialStateGradient, State);
HAS_TYPE(ResponseResult::period, double);
HAS_TYPE(ResponseResult::periodGradient, State);

static_assert(std::is_same_v<Response::Values, State> && std::is_copy_constructible_v<Response>);
IS_MADE_FROM(Response, const SpaceTimeComm&, const Evaluator&, const ParameterList&);
HAS_TYPE(fixed<Response>().parameterNames(), const std::vector<std::string>&);
HAS_TYPE(some<Response>().value(fixed<State>(), fixed<State>()), ResponseResult);
HAS_TYPE(some<Response>().gradient(fixed<State>(), fixed<State>()), ResponseResult);
HAS_TYPE(some<Response>().gaussNewtonProduct(fixed<State>(), fixed<State>(), fixed<State>()),
         State);
HAS_TYPE(some<Response>().checkGradient(fixed<State>(), fixed<State>()), std::string);
HAS_TYPE(some<Response>().setSwitchTimes(fixed<std::function<State(const State&)>>()), void);
HAS_TYPE(makeResponseModel(fixed<Response>(), fixed<State>(), fixed<State>()),
         RCP<Thyra::ModelEvaluator<double>>);

static_assert(static_cast<int>(Stability::Unknown) == 0);
static_assert(static_cast<int>(Stability::Stable) == 1);
static_assert(static_cast<int>(Stability::Neutral) == 2);
static_assert(static_cast<int>(Stability::Unstable) == 3);
HAS_TYPE(PeriodicResult::solve, Result);
HAS_TYPE(PeriodicResult::period, double);
HAS_TYPE(PeriodicResult::multipliers, std::vector<Complex>);
HAS_TYPE(PeriodicResult::stability, Stability);

static_assert(std::is_copy_constructible_v<PeriodicSolver>);
IS_MADE_FROM(PeriodicSolver, const Comm&, const Functor&, const ParameterList&);
IS_MADE_FROM(PeriodicSolver, const Comm&, const ModelKernels&, const ParameterList&);
IS_MADE_FROM(PeriodicSolver, const SpaceTimeComm&, const Evaluator&, const ParameterList&);
HAS_TYPE(some<PeriodicSolver>().keepTrajectory(false), void);
HAS_TYPE(some<PeriodicSolver>().setSwitchTimes(fixed<State>()), void);
HAS_TYPE(some<PeriodicSolver>().setEvents(fixed<std::vector<Event>>()), void);
HAS_TYPE(some<PeriodicSolver>().solve(fixed<State>()), PeriodicResult);
HAS_TYPE(some<PeriodicSolver>().schurComplement(), RCP<const Tpetra::Operator<double>>);

constexpr double rate = 1.5, source = 2, level = 3;
const State p{rate, source}, filled{level};

ParameterList givenGrid() {
  ParameterList list;
  list.sublist("Time Step Control").set("Final Time", 1.0).set("Number of Time Steps", 64);
  return list;
}

/// Its error is below 1e-11.
ParameterList fineSteps() {
  ParameterList list = givenGrid();
  list.sublist("Stepper").set("Stepper Type", "Radau IIA").set("Stages", 3);
  return list;
}

Complex levelAt(double t, Complex k, Complex s, Complex u0) {
  return s / k + (u0 - s / k) * std::exp(-k * t);
}

Complex finalLevel(Complex k, Complex s, Complex u0) { return levelAt(1, k, s, u0); }

Complex responseOf(Complex k, Complex s, Complex u0) {
  const Complex end = finalLevel(k, s, u0);
  return (s + u0 - end) / k + end * end / 2.0 + levelAt(0.5, k, s, u0);
}

/// By the rate and the source, from complex steps.
template <class Function>
State gradientOf(const Function& f) {
  const Complex h(0, 1e-20);
  return {f(rate + h, source, level).imag() / h.imag(),
          f(rate, source + h, level).imag() / h.imag()};
}

const double value = responseOf(rate, source, level).real();

TEST(Release, AResponseHasItsGradientByEachMethod) {
  for (const char* method : {"Automatic", "Adjoint", "Forward"}) {
    SCOPED_TRACE(method);
    ParameterList list = fineSteps();
    list.sublist("Sensitivity").set("Method", method);
    Response response(world(), Tank{}, list);
    EXPECT_EQ(response.parameterNames(), Tank{}.parameterNames());
    expectClose({response.value(p, filled).value}, {value});
    const ResponseResult result = response.gradient(p, filled);
    EXPECT_TRUE(result.solve.converged) << result.solve.message;
    expectClose(result.gradient, gradientOf(responseOf));
    expectClose(result.initialStateGradient,
                {responseOf(rate, source, {level, 1e-20}).imag() / 1e-20});
    EXPECT_EQ(response.checkGradient(p, filled), "");
    EXPECT_THROW(response.value({rate}, filled), InvalidInput);
  }
}

TEST(Release, AResponsesEventsDependOnItsParameters) {
  Response response(world(), Tank{}, fineSteps());
  response.setEvents([](const Response::Values& values) {
    Event mark{"mark"};
    mark.times = {values[1] / 8};
    return std::vector<Event>{mark};
  });
  const ResponseResult result = response.value(p, filled);
  ASSERT_EQ(result.solve.eventTimes.size(), 1U);
  expectClose(result.solve.eventTimes[0], {source / 8});
}

TEST(Release, AResponseCanBeThatOfThePeriodicSolution) {
  ParameterList list = fineSteps();
  list.sublist("Periodic").set("Period", "Time Span");
  const ResponseResult result = Response(world(), Tank{}, list).gradient(p, filled);
  expectClose({result.period}, {1});
  expectClose(result.gradient,
              gradientOf([](Complex k, Complex s, Complex) { return responseOf(k, s, s / k); }));
}

TEST(Release, AResponseIsAModelEvaluator) {
  const auto model = makeResponseModel(Response(world(), Tank{}, fineSteps()), p, filled);
  const RCP<ThyraVector> g = Thyra::createMember(model->get_g_space(0));
  auto out = model->createOutArgs();
  out.set_g(0, g);
  model->evalModel(model->getNominalValues(), out);
  expectClose({Thyra::get_ele(*g, 0)}, {value});
}

#ifdef TIMESCHUR_HAS_ROL
CONVERTS(ResponseObjective*, ROL::StdObjective<double>*);

TEST(Release, AResponseIsAnObjectiveWithGaussNewtonProducts) {
  ResponseObjective objective(Response(world(), Tank{}, fineSteps()), filled);
  double tolerance = 0;
  State got(2);
  expectClose({objective.value(p, tolerance)}, {value});
  objective.gradient(got, p, tolerance);
  expectClose(got, gradientOf(responseOf));
  objective.hessVec(got, State{1, 0}, p, tolerance);
  const State slope = gradientOf(finalLevel);  // Only the final term is curved.
  expectClose(got, {slope[0] * slope[0], slope[1] * slope[0]});
}
#endif

/// The tank's exact step.
template <class V>
void stepTank(double t0, double t1, V& x) {
  if constexpr (std::is_same_v<V, Vector>) {
    x.putScalar(levelAt(t1 - t0, rate, source, x.meanValue()).real());
  } else {
    Thyra::set_ele(0, levelAt(t1 - t0, rate, source, Thyra::get_ele(x, 0)).real(),
                   Teuchos::ptrFromRef(x));
  }
}

StepFunction<Vector> tankOn(const SpaceTimeComm& comm) {
  return {rcp(new Tpetra::Map<>(1, 0, comm.space())), stepTank<Vector>};
}

TEST(Release, AStepFunctionGivesWhatItsOwnLoopWould) {
  const SpaceTimeComm comm(world(), 1);
  ParameterList list = givenGrid();
  list.sublist("Nonlinear Solver").set("Strategy", "Nonlinear Schur");
  const State want{finalLevel(rate, source, level).real()};

  StepFunction<Vector> function = tankOn(comm);
  function.coarseStep = function.step;
  function.tangent = [](double t0, double t1, const Vector& /*x0*/, Vector& v) {
    v.scale(std::exp(rate * (t0 - t1)));
  };
  SpaceTimeSolver solver(comm, function, list);
  expectClose(solver.solve(*solver.toTpetraVector(filled)).finalState, want);

  const RCP<ThyraVector> x = solver.toVector(filled);
  const StepFunction<ThyraVector> thyra{x->space(), stepTank<ThyraVector>};
  expectClose(SpaceTimeSolver(comm, thyra, list).solve(*x).finalState, want);
}

TEST(Release, APeriodicSolutionHasItsMultipliersAndItsOperator) {
  const SpaceTimeComm comm(world(), 1);
  PeriodicSolver solver(comm, tankOn(comm), givenGrid());
  solver.keepTrajectory();
  const PeriodicResult result = solver.solve(filled);
  ASSERT_TRUE(result.solve.converged) << result.solve.message;
  expectClose(result.solve.finalState, {source / rate});
  expectClose(result.solve.trajectory->stateAt(0.5), {source / rate});
  EXPECT_EQ(result.period, 1);
  EXPECT_EQ(result.stability, Stability::Stable);
  ASSERT_EQ(result.multipliers.size(), 1U);

  const auto schur = solver.schurComplement();
  Vector one(schur->getDomainMap());
  Vector product(schur->getRangeMap());
  one.putScalar(1);
  schur->apply(one, product);
  // The tangents of a step function come from differences.
  expectClose({result.multipliers[0].real(), product.meanValue()},
              {std::exp(-rate), 1 - std::exp(-rate)}, 1e-5);
}

}  // namespace
