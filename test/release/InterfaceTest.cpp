// A program written against release 0.1.0, with nothing but its public headers and names.
// Calls are checked rather than signatures, so that default arguments and fields may be added.

#include <gtest/gtest.h>

#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include "Checks.hpp"
#include "TimeSchur.hpp"
#include "TimeSchur_Deck.hpp"
#include "TimeSchur_Index.hpp"
#include "TimeSchur_InvalidInput.hpp"
#include "TimeSchur_LinearModel.hpp"
#include "TimeSchur_ModelKernels.hpp"
#include "TimeSchur_Operators.hpp"
#include "TimeSchur_Parameters.hpp"
#include "TimeSchur_Result.hpp"
#include "TimeSchur_Select.hpp"
#include "TimeSchur_Solver.hpp"
#include "TimeSchur_SpaceTimeOperators.hpp"
#include "TimeSchur_SpaceTimeSolver.hpp"
#include "TimeSchur_Trajectory.hpp"
#include "TimeSchur_config.h"

namespace {

using namespace Release;
using namespace TimeSchur;
using Evaluator = RCP<const Thyra::ModelEvaluator<double>>;
using MultiVector = Tpetra::MultiVector<double>;
using ThyraVector = Thyra::VectorBase<double>;
using Vector = Tpetra::Vector<double>;

constexpr double switchTime = 1.01;

/// x' = -x^2 and y' = -k y, where k goes from 1 to 2 at switchTime, multiplied by M = [2 0; 1 1].
struct Decay {
  static constexpr int size = 2;
  static constexpr bool linear = false;
  static constexpr bool vectorize = true;
  double jacobianScale = 1;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    dudt[0] = -2.0 * u[0] * u[0];
    dudt[1] = -u[0] * u[0] - TimeSchur::select<T>(t < switchTime, u[1], 2.0 * u[1]);
  }

  template <class Time, class T>
  KOKKOS_FUNCTION void jacobian(Time t, const T* u, T* dfdu) const {
    dfdu[0] = -4.0 * jacobianScale * u[0];
    dfdu[2] = -2.0 * jacobianScale * u[0];
    dfdu[3] = -jacobianScale * TimeSchur::select<T>(t < switchTime, 1.0, 2.0);
  }

  template <class Time, class T>
  KOKKOS_FUNCTION void picard(Time t, const T* u, T* a) const {
    a[0] = -2.0 * u[0];
    a[2] = -u[0];
    a[3] = TimeSchur::select<T>(t < switchTime, -1.0, -2.0);
  }

  void mass(double* m) const { m[0] = 2, m[2] = m[3] = 1; }
};

static_assert(TIMESCHUR_VERSION_MAJOR + TIMESCHUR_VERSION_MINOR + TIMESCHUR_VERSION_PATCH > 0);
static_assert(std::is_same_v<Index, std::int64_t>);
CONVERTS(InvalidInput*, std::invalid_argument*);
IS_MADE_FROM(InvalidInput, std::string);
HAS_TYPE(getValidParameters(), RCP<const ParameterList>);
HAS_TYPE(readDeck(fixed<std::string>(), *fixed<Comm>()), ParameterList);
HAS_TYPE(TimeSchur::select<double>(true, 1.0, 2.0), double);
HAS_TYPE(compileKernels(fixed<Decay>()), ModelKernels);
static_assert(std::is_copy_constructible_v<ModelKernels> &&
              std::is_copy_assignable_v<ModelKernels>);

HAS_TYPE(Iterate::window, Index);
HAS_TYPE(Iterate::iteration, int);
HAS_TYPE(Iterate::coarse, bool);
HAS_TYPE(Iterate::residual, double);
HAS_TYPE(Iterate::update, double);

static_assert(static_cast<int>(Failure::None) == 0);
static_assert(static_cast<int>(Failure::NoSolution) == 1);
static_assert(static_cast<int>(Failure::ModelThrew) == 2);
static_assert(static_cast<int>(Failure::CallbackThrew) == 3);
static_assert(static_cast<int>(Failure::Stopped) == 4);

static_assert(std::is_default_constructible_v<Result> && std::is_copy_assignable_v<Result>);
HAS_TYPE(Result::converged, bool);
HAS_TYPE(Result::failure, Failure);
HAS_TYPE(Result::message, std::string);
HAS_TYPE(Result::finalTime, double);
HAS_TYPE(Result::finalState, State);
HAS_TYPE(Result::trajectory, std::shared_ptr<const Trajectory>);
HAS_TYPE(Result::stepper, std::string);
HAS_TYPE(Result::strategy, std::string);
HAS_TYPE(Result::strategyReason, std::string);
HAS_TYPE(Result::steps, Index);
HAS_TYPE(Result::levels, std::vector<Index>);
HAS_TYPE(Result::simdWidth, int);
HAS_TYPE(Result::windows, Index);
HAS_TYPE(Result::nonlinearIterations, Index);
HAS_TYPE(Result::innerIterations, std::vector<Index>);
HAS_TYPE(Result::linearIterations, Index);
HAS_TYPE(Result::spatialSolves, Index);
HAS_TYPE(Result::criticalPathSolves, Index);
HAS_TYPE(Result::factorizations, Index);
HAS_TYPE(Result::sequentialSteps, Index);
HAS_TYPE(Result::criticalPathSteps, Index);
HAS_TYPE(Result::errorEstimate, std::optional<double>);
HAS_TYPE(Result::solveSeconds, double);
HAS_TYPE(Result::history, std::vector<Iterate>);

static_assert(std::is_copy_constructible_v<Trajectory> && std::is_copy_assignable_v<Trajectory>);
HAS_TYPE(Trajectory::Piece::firstPoint, Index);
HAS_TYPE(Trajectory::Piece::numPoints, Index);
HAS_TYPE(Trajectory::Piece::states, const double*);
HAS_TYPE(fixed<Trajectory>().stateSize(), int);
HAS_TYPE(fixed<Trajectory>().firstPoint(), Index);
HAS_TYPE(fixed<Trajectory>().lastPoint(), Index);
HAS_TYPE(fixed<Trajectory>().time(Index{}), double);
HAS_TYPE(fixed<Trajectory>().localPieces(), std::vector<Trajectory::Piece>);
HAS_TYPE(fixed<Trajectory>().state(Index{}), State);
HAS_TYPE(fixed<Trajectory>().stateAt(0.5), State);
HAS_TYPE(fixed<Trajectory>().joinedInSpace(), Trajectory);
HAS_TYPE(fixed<Trajectory>().vector(), RCP<Vector>);

CONVERTS(Solver*, Teuchos::Describable*);
IS_MADE_FROM(Solver, const Comm&, const Decay&, const ParameterList&);
IS_MADE_FROM(Solver, const Comm&, const ModelKernels&, const ParameterList&);
static_assert(std::is_nothrow_move_constructible_v<Solver>);
static_assert(std::is_nothrow_move_assignable_v<Solver>);
static_assert(std::is_same_v<Solver::Observer, std::function<void(const Trajectory&)>>);
static_assert(std::is_same_v<Solver::Monitor, std::function<bool(const Result&)>>);
HAS_TYPE(some<Solver>().keepTrajectory(), void);
HAS_TYPE(some<Solver>().keepTrajectory(false), void);
HAS_TYPE(some<Solver>().setObserver(fixed<Solver::Observer>()), void);
HAS_TYPE(some<Solver>().setObserver({}), void);
HAS_TYPE(some<Solver>().setMonitor(fixed<Solver::Monitor>()), void);
HAS_TYPE(some<Solver>().setMonitor({}), void);
HAS_TYPE(some<Solver>().setInitialGuess(fixed<Trajectory>()), void);
HAS_TYPE(some<Solver>().clearInitialGuess(), void);
HAS_TYPE(some<Solver>().solve(fixed<State>()), Result);
HAS_TYPE(some<Solver>().solve({10, 40}), Result);
HAS_TYPE(fixed<Solver>().getInitialTime(), double);
HAS_TYPE(fixed<Solver>().getFinalTime(), double);
HAS_TYPE(fixed<Solver>().getParameterList(), const ParameterList&);
HAS_TYPE(fixed<Solver>().description(), std::string);

/// What every operator has. Instantiating it makes the checks.
template <class Op>
struct IsOperator : std::true_type {
  CONVERTS(Op*, Operator*);
  CONVERTS(Op*, Tpetra::Operator<double>*);
  static_assert(std::is_same_v<typename Op::map_type, Tpetra::Map<>>);
  static_assert(std::is_same_v<typename Op::vector_type, Vector>);
  static_assert(std::is_same_v<typename Op::multivector_type, MultiVector>);
  HAS_TYPE(some<Op>().initialize(), void);
  HAS_TYPE(some<Op>().compute(), void);
  HAS_TYPE(fixed<Op>().isInitialized(), bool);
  HAS_TYPE(fixed<Op>().isComputed(), bool);
  HAS_TYPE(fixed<Op>().getDomainMap(), RCP<const Tpetra::Map<>>);
  HAS_TYPE(fixed<Op>().getRangeMap(), RCP<const Tpetra::Map<>>);
  HAS_TYPE(fixed<Op>().hasTransposeApply(), bool);
  HAS_TYPE(fixed<Op>().apply(fixed<MultiVector>(), some<MultiVector>()), void);
  HAS_TYPE(fixed<Op>().apply(fixed<MultiVector>(), some<MultiVector>(), Teuchos::TRANS, 2.0, 1.0),
           void);
  HAS_TYPE(fixed<Op>().description(), std::string);
};
static_assert(
    std::conjunction_v<IsOperator<Operator>, IsOperator<LevelMatrix>, IsOperator<SpaceTimeMatrix>,
                       IsOperator<SchurComplement>, IsOperator<Extension>, IsOperator<Restriction>,
                       IsOperator<Inverse>, IsOperator<MatrixFreeSchurComplement>,
                       IsOperator<CoarsePropagator>>);

HAS_TYPE(fixed<LevelMatrix>().getLevel(), int);
HAS_TYPE(fixed<LevelMatrix>().getNumLevels(), int);
HAS_TYPE(fixed<LevelMatrix>().getBlockSize(), int);
CONVERTS(SpaceTimeMatrix*, LevelMatrix*);
CONVERTS(SchurComplement*, LevelMatrix*);
IS_MADE_FROM(SpaceTimeMatrix, const Comm&, const Decay&, const ParameterList&);
IS_MADE_FROM(SpaceTimeMatrix, const Comm&, const ModelKernels&, const ParameterList&);
HAS_TYPE(some<SpaceTimeMatrix>().setTrajectory(fixed<Vector>()), void);
HAS_TYPE(fixed<SpaceTimeMatrix>().getRightHandSide(fixed<State>()), RCP<Vector>);
IS_MADE_FROM(SchurComplement, const RCP<const LevelMatrix>&);
IS_MADE_FROM(Extension, const RCP<const LevelMatrix>&);
IS_MADE_FROM(Restriction, const RCP<const LevelMatrix>&);
IS_MADE_FROM(Inverse, const RCP<const LevelMatrix>&);

IS_MADE_FROM(SpaceTimeComm, const Comm&, int);
static_assert(std::is_copy_constructible_v<SpaceTimeComm>);
HAS_TYPE(fixed<SpaceTimeComm>().all(), const Comm&);
HAS_TYPE(fixed<SpaceTimeComm>().space(), const Comm&);
HAS_TYPE(fixed<SpaceTimeComm>().time(), const Comm&);

CONVERTS(SpaceTimeSolver*, Solver*);
IS_MADE_FROM(SpaceTimeSolver, const SpaceTimeComm&, const Evaluator&, const ParameterList&);
HAS_TYPE(some<SpaceTimeSolver>().solve(fixed<State>()), Result);
HAS_TYPE(some<SpaceTimeSolver>().solve(fixed<ThyraVector>()), Result);
HAS_TYPE(fixed<SpaceTimeSolver>().toVector(fixed<State>()), RCP<ThyraVector>);
HAS_TYPE(checkJacobian(fixed<Evaluator>(), fixed<ThyraVector>()), std::string);
HAS_TYPE(checkJacobian(fixed<Evaluator>(), fixed<ThyraVector>(), 0.5), std::string);

HAS_TYPE(LinearEquations::stiffness, RCP<const Tpetra::CrsMatrix<double>>);
HAS_TYPE(LinearEquations::mass, RCP<const Tpetra::CrsMatrix<double>>);
HAS_TYPE(LinearEquations::load, RCP<const Vector>);
HAS_TYPE(LinearEquations::loadFactor, std::function<double(double)>);
HAS_TYPE(makeLinearModel(fixed<LinearEquations>()), Evaluator);

IS_MADE_FROM(MatrixFreeSchurComplement, const SpaceTimeComm&, const Evaluator&,
             const ParameterList&);
HAS_TYPE(some<MatrixFreeSchurComplement>().setCuts(fixed<Vector>()), void);
HAS_TYPE(fixed<MatrixFreeSchurComplement>().getRightHandSide(fixed<State>()), RCP<Vector>);
HAS_TYPE(fixed<MatrixFreeSchurComplement>().getRightHandSide(fixed<ThyraVector>()), RCP<Vector>);
HAS_TYPE(fixed<MatrixFreeSchurComplement>().getFinalState(fixed<Vector>()), State);
IS_MADE_FROM(CoarsePropagator, const RCP<const MatrixFreeSchurComplement>&);

constexpr int steps = 64;
constexpr double stepSize = 2.0 / steps;
const State start{1, 3};

ParameterList givenGrid(const std::string& strategy) {
  ParameterList list;
  list.sublist("Time Step Control").set("Final Time", 2.0).set("Number of Time Steps", steps);
  list.sublist("Stepper").set("Stepper Type", "Backward Euler");
  list.sublist("Hierarchy").set("Levels", 2).set("Coarsening Ratio", 4);
  list.sublist("Nonlinear Solver").set("Strategy", strategy);
  return list;
}

ParameterList inWindows(ParameterList list) {
  list.sublist("Nonlinear Solver").set("Maximum Window Steps", steps / 4);
  return list;
}

State backwardEulerAt(Index point) {
  State u = start;
  for (int step = 1; step <= point; ++step) {
    u[0] = 2 * u[0] / (1 + std::sqrt(1 + 4 * stepSize * u[0]));
    u[1] /= 1 + stepSize * (step * stepSize < switchTime ? 1 : 2);
  }
  return u;
}

State exactAt(double t) {
  return {1 / (1 + t), 3 * std::exp(t < switchTime ? -t : switchTime - 2 * t)};
}

TEST(Release, EveryStrategyGivesBackwardEulerOnAGivenGrid) {
  for (const char* strategy : {"Sequential", "Newton-Schur", "Nonlinear Schur"}) {
    SCOPED_TRACE(strategy);
    Solver solver(world(), Decay{}, givenGrid(strategy));
    EXPECT_EQ(solver.getInitialTime(), 0);
    EXPECT_EQ(solver.getFinalTime(), 2);
    const Result result = solver.solve(start);
    EXPECT_TRUE(result.converged) << result.message;
    EXPECT_EQ(result.failure, Failure::None);
    EXPECT_EQ(result.finalTime, 2);
    expectClose(result.finalState, backwardEulerAt(steps));
    EXPECT_EQ(result.trajectory, nullptr);
    EXPECT_EQ(result.stepper, "Backward Euler");
    EXPECT_EQ(result.strategy, strategy);
    EXPECT_EQ(result.strategyReason, "");
    EXPECT_EQ(result.steps, steps);
    EXPECT_EQ(result.sequentialSteps, result.strategy == "Sequential" ? steps : 0);
    EXPECT_FALSE(result.errorEstimate.has_value());
  }
}

TEST(Release, TheModelsSplittingServesPicardsIteration) {
  ParameterList list = givenGrid("Newton-Schur");
  list.sublist("Nonlinear Solver").set("Linearization", "Picard").set("Windows", "None");
  const Result result = Solver(world(), compileKernels(Decay{}), list).solve(start);
  EXPECT_TRUE(result.converged) << result.message;
  expectClose(result.finalState, backwardEulerAt(steps));
  EXPECT_EQ(result.levels, (std::vector<Index>{steps, steps / 4}));
  EXPECT_FALSE(result.history.empty());
}

TEST(Release, TheModelsJacobianIsUsed) {
  // With a zero Jacobian, an explicit step has Phi = I, so K maps ones to (1, 1, 0, 0, ...).
  ParameterList list = givenGrid("Newton-Schur");
  list.sublist("Stepper").set("Stepper Type", "Forward Euler");
  SpaceTimeMatrix matrix(world(), Decay{0}, list);
  matrix.compute();
  Vector ones(matrix.getDomainMap());
  Vector product(matrix.getRangeMap());
  ones.putScalar(1);
  matrix.apply(ones, product);
  EXPECT_NEAR(product.norm1(), 2, 1e-12);
}

TEST(Release, AKeptTrajectoryHoldsEveryPointAndServesAsAGuess) {
  Solver solver(world(), Decay{}, inWindows(givenGrid("Nonlinear Schur")));
  solver.keepTrajectory();
  const Result result = solver.solve(start);
  ASSERT_NE(result.trajectory, nullptr);
  const Trajectory& trajectory = *result.trajectory;
  EXPECT_EQ(trajectory.stateSize(), 2);
  EXPECT_EQ(trajectory.firstPoint(), 0);
  EXPECT_EQ(trajectory.lastPoint(), steps);
  double sum = 0;
  for (Index point = 0; point <= steps; ++point) {
    const State want = backwardEulerAt(point);
    EXPECT_DOUBLE_EQ(trajectory.time(point), point * stepSize);
    expectClose(trajectory.state(point), want);
    sum += want[0] + want[1];
  }
  expectClose(trajectory.stateAt(0.5), backwardEulerAt(steps / 4));
  EXPECT_NEAR(trajectory.vector()->norm1(), sum, 1e-8 * sum);
  EXPECT_THROW(trajectory.time(steps + 1), InvalidInput);

  solver.setInitialGuess(trajectory);
  expectClose(solver.solve(start).finalState, backwardEulerAt(steps));
  solver.clearInitialGuess();
  expectClose(solver.solve(start).finalState, backwardEulerAt(steps));
}

TEST(Release, TheObserverSeesEachPointOnceAndInOrder) {
  Solver solver(world(), Decay{}, inWindows(givenGrid("Nonlinear Schur")));
  Index next = 0;
  long long ownPoints = 0;
  solver.setObserver([&](const Trajectory& window) {
    EXPECT_EQ(window.firstPoint(), next);
    next = window.lastPoint() + 1;
    for (const Trajectory::Piece& piece : window.localPieces()) {
      for (Index k = 0; k < piece.numPoints; ++k, ++ownPoints) {
        expectClose({piece.states[2 * k], piece.states[2 * k + 1]},
                    backwardEulerAt(piece.firstPoint + k));
      }
    }
  });
  EXPECT_TRUE(solver.solve(start).converged);
  long long points = 0;
  Teuchos::reduceAll(*world(), Teuchos::REDUCE_SUM, 1, &ownPoints, &points);
  EXPECT_EQ(points, steps + 1);
  EXPECT_EQ(next, steps + 1);
}

TEST(Release, ACallbackEndsTheSolveAndLeavesTheSolverUsable) {
  Solver solver(world(), Decay{}, inWindows(givenGrid("Nonlinear Schur")));
  double lastSeen = 0;
  solver.setMonitor([&](const Result& soFar) {
    lastSeen = soFar.finalTime;
    return lastSeen < 1;
  });
  const Result stopped = solver.solve(start);
  EXPECT_FALSE(stopped.converged);
  EXPECT_EQ(stopped.failure, Failure::Stopped);
  EXPECT_EQ(stopped.finalTime, lastSeen);
  expectClose(stopped.finalState, backwardEulerAt(std::lround(lastSeen / stepSize)));

  solver.setMonitor({});
  solver.setObserver([](const Trajectory& /*window*/) { throw std::runtime_error("disk full"); });
  EXPECT_EQ(solver.solve(start).failure, Failure::CallbackThrew);
  solver.setObserver({});
  EXPECT_TRUE(solver.solve(start).converged);
}

TEST(Release, ErrorControlMeetsTheToleranceAtAnyTime) {
  for (const char* strategy : {"Automatic", "Sequential", "Newton-Schur", "Nonlinear Schur"}) {
    SCOPED_TRACE(strategy);
    ParameterList list;
    list.sublist("Time Step Control").set("Final Time", 2.0).set("Maximum Relative Error", 1e-8);
    list.sublist("Nonlinear Solver").set("Strategy", strategy);
    Solver solver(world(), Decay{}, list);
    double observed = 0;
    double monitored = 0;
    solver.keepTrajectory();
    solver.setObserver(
        [&](const Trajectory& window) { observed = window.time(window.lastPoint()); });
    solver.setMonitor([&](const Result& soFar) {
      monitored = soFar.finalTime;
      return true;
    });
    const Result result = solver.solve(start);
    ASSERT_TRUE(result.converged) << result.message;
    EXPECT_EQ((State{result.finalTime, observed, monitored}), State(3, 2.0));
    EXPECT_LE(result.errorEstimate.value_or(2), 1);
    EXPECT_EQ(result.trajectory->lastPoint(), result.steps);
    // The tolerance bounds each step's error, and those add up.
    expectClose(result.finalState, exactAt(2), 1e-6);
    for (const double t : {0.3, 1.7}) expectClose(result.trajectory->stateAt(t), exactAt(t), 1e-6);
  }
}

TEST(Release, BadInputThrowsAndAFailedSolveReturns) {
  EXPECT_THROW(Solver(world(), Decay{}, givenGrid("Sideways")), InvalidInput);
  Solver solver(world(), Decay{}, givenGrid("Nonlinear Schur"));
  EXPECT_THROW(solver.solve({1.0}), InvalidInput);
  const Result blowUp = solver.solve({-1, 3});
  EXPECT_FALSE(blowUp.converged);
  EXPECT_EQ(blowUp.failure, Failure::NoSolution);
  EXPECT_LT(blowUp.finalTime, 1);
}

TEST(Release, ADeckGoesToTheSolverAndComesBackWithItsDefaults) {
  ParameterList list = readDeck(RELEASE_DATA "/predators.xml", *world());
  list.remove("Problem");
  list.remove("Output");
  const Solver solver(world(), Decay{}, list);
  EXPECT_EQ(solver.getInitialTime(), 0.5);
  for (const ParameterList* filled : {&solver.getParameterList(), getValidParameters().get()}) {
    const ParameterList& nonlinear = filled->sublist("Nonlinear Solver");
    EXPECT_EQ(nonlinear.get<long long>("Maximum Iterations"), 100);
    EXPECT_EQ(nonlinear.get<double>("Relative Tolerance"), 1e-10);
    EXPECT_EQ(nonlinear.get<std::string>("Maximum Window Steps"), "Automatic");
  }
}

TEST(Release, TheOperatorsReduceTheSolutionToTheCuts) {
  Solver solver(world(), Decay{}, givenGrid("Sequential"));
  solver.keepTrajectory();
  const RCP<Vector> solution = solver.solve(start).trajectory->vector();
  const auto matrix = rcp(new SpaceTimeMatrix(world(), Decay{}, givenGrid("Newton-Schur")));
  matrix->initialize();
  matrix->setTrajectory(*solution);
  matrix->compute();
  const auto schur = rcp(new SchurComplement(matrix));
  schur->compute();
  EXPECT_EQ(schur->getLevel(), 1);
  EXPECT_EQ(schur->getNumLevels(), 2);
  EXPECT_EQ(schur->getBlockSize(), 2);

  Restriction restriction(matrix);
  Inverse inverse(schur);
  Extension extension(matrix);
  restriction.compute();
  inverse.compute();
  extension.compute();
  EXPECT_TRUE(extension.getRangeMap()->isSameAs(*matrix->getDomainMap()));
  Vector cuts(schur->getDomainMap());
  restriction.apply(*matrix->getRightHandSide(start), cuts);
  inverse.apply(cuts, cuts);
  double sum = 0;
  for (Index point = 0; point <= steps; point += 4)
    sum += backwardEulerAt(point)[0] + backwardEulerAt(point)[1];
  EXPECT_NEAR(cuts.norm1(), sum, 1e-8 * sum);
}

TEST(Release, ALinearModelIsSolvedFromItsMatrices) {
  // 2 u' + 3 u = 4 t
  const SpaceTimeComm comm(world(), 1);
  const auto map = rcp(new Tpetra::Map<>(1, 0, comm.space()));
  const auto matrixOf = [&](double value) {
    const Tpetra::Map<>::global_ordinal_type index = 0;
    auto matrix = rcp(new Tpetra::CrsMatrix<double>(map, 1));
    matrix->insertGlobalValues(index, 1, &value, &index);
    matrix->fillComplete();
    return matrix;
  };
  const auto load = rcp(new Vector(map));
  load->putScalar(4);
  const Evaluator model =
      makeLinearModel({matrixOf(3), matrixOf(2), load, [](double t) { return t; }});
  double want = 1;
  for (int step = 1; step <= steps; ++step)
    want = (2 * want + 4 * step * stepSize * stepSize) / (2 + 3 * stepSize);

  SpaceTimeSolver solver(comm, model, givenGrid("Nonlinear Schur"));
  const RCP<ThyraVector> one = solver.toVector({1.0});
  EXPECT_EQ(checkJacobian(model, *one), "");
  expectClose(solver.solve(*one).finalState, {want});

  // Preconditioned Richardson iteration, which is exact after a pass for each cut.
  const auto schur = rcp(new MatrixFreeSchurComplement(comm, model, givenGrid("Nonlinear Schur")));
  schur->compute();
  CoarsePropagator coarse(schur);
  coarse.compute();
  Vector cuts(schur->getDomainMap());
  for (int pass = 0; pass <= steps / 4; ++pass) {
    Vector residual(*schur->getRightHandSide(*one), Teuchos::Copy);
    schur->apply(cuts, residual, Teuchos::NO_TRANS, -1, 1);
    coarse.apply(residual, cuts, Teuchos::NO_TRANS, 1, 1);
  }
  expectClose(schur->getFinalState(cuts), {want});
}

}  // namespace
