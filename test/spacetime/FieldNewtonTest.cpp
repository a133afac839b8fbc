#include <Teuchos_DefaultMpiComm.hpp>

#include "Solving.hpp"
#include "model/TimeSchur_UnfitModel.hpp"
#include "steppers/TimeSchur_Collocation.hpp"
#include "stepping/TimeSchur_FieldStepper.hpp"

namespace TimeSchur::Testing {
namespace {

using namespace Details;

Teuchos::RCP<const Teuchos::Comm<int>> oneRank() {
  return Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF));
}

/// x' + g(x) = 0 in one unknown, with the `slope` that is claimed for g.
class OneEquation : public SpatialModel {
 public:
  using Function = std::function<double(double)>;

  OneEquation(Function g, Function slope, bool isConstant)
      : SpatialModel(Communicator(oneRank()), {1, true, true, isConstant, false}, 8),
        g_(std::move(g)),
        slope_(std::move(slope)) {}

  std::optional<SpatialCosts> beginSolve(const FieldPoint& /*start*/) override { return {}; }
  void residual(const FieldPoint& point, double* result) override {
    for (int k = 0; k < point.lanes; ++k)
      result[k] = (point.xDot != nullptr ? point.rate * point.xDot[k] : 0) + g_(point.x[k]);
  }

 private:
  SpatialOperator derivative(const FieldPoint& point, double alpha, double beta) override {
    return [entry = alpha + beta * slope_(*point.x)](const double* x, double* y, int lanes, bool) {
      for (int k = 0; k < lanes; ++k) y[k] = entry * x[k];
    };
  }
  std::optional<SparseMatrix> wholeMatrix(const FieldPoint& point, double alpha,
                                          double beta) override {
    return SparseMatrix::fromTriplets(1, {{0, 0, alpha + beta * slope_(*point.x)}});
  }

  Function g_, slope_;
};

constexpr int holdingNone = 0, holdingEight = 8;

/// Steps of one equation, by backward Euler unless `scheme` is changed.
struct Stepping {
  Stepping(int mostHeld, OneEquation::Function g, OneEquation::Function slope,
           bool isConstant = false)
      : model(std::move(g), std::move(slope), isConstant), stepper(model, krylov, mostHeld) {
    stepper.reset({1, 1, 1, 100, 1, 1, 1});
  }

  /// `x` has one value, or one for each lane.
  StepFailure take(double h, FieldArray& x) {
    const std::vector<Clock<double>> clocks(x.size(), {t, 0, h});
    StepFailure failure = StepFailure::None;
    work += model.measure(static_cast<Index>(x.size()), [&] {
      failure = stepper.take({StepRule(scheme, h, 1), clocks, 1e-9, nullptr}, x.data());
    });
    t += h;
    return failure;
  }
  double after(double h, double start) {
    FieldArray x{start};
    EXPECT_EQ(take(h, x), StepFailure::None);
    return x[0];
  }
  StepFailure failureFrom(double h, double start) {
    FieldArray x{start};
    const StepFailure failure = take(h, x);
    EXPECT_EQ(x[0], start);
    return failure;
  }

  Krylov krylov{oneRank(), Teuchos::ParameterList()};
  OneEquation model;
  FieldStepper stepper;
  Scheme scheme = Scheme::rungeKutta({{{1}}, {1}, {1}});
  double t = 0;
  Work work;
};

Stepping quadratic(int mostHeld) {
  return {mostHeld, [](double x) { return x * x; }, [](double x) { return 2 * x; }};
}
/// The root of x + h x^2 = start.
double quadraticRoot(double h, double start) {
  return 2 * start / (1 + std::sqrt(1 + 4 * h * start));
}

TEST(FieldNewton, AHeldMatrixSavesFactorizationsAndNoDigits) {
  Stepping full = quadratic(holdingNone), simplified = quadratic(holdingEight);
  for (double x = 1; full.t < 0.995; x = quadraticRoot(0.01, x)) {
    EXPECT_NEAR(full.after(0.01, x), quadraticRoot(0.01, x), 1e-12);
    EXPECT_NEAR(simplified.after(0.01, x), quadraticRoot(0.01, x), 1e-12);
  }
  EXPECT_GE(full.work.factorizations, 100);
  EXPECT_LE(full.work.solves, 300);
  EXPECT_LE(simplified.work.factorizations, 3);
  EXPECT_LE(simplified.work.solves, 300);
}

TEST(FieldNewton, AHeldMatrixThatFailsIsRenewedOnce) {
  double rate = 1;
  Stepping stepping(
      holdingEight, [&](double x) { return rate * x; }, [&](double) { return rate; });
  EXPECT_NEAR(stepping.after(1, 1), 0.5, 1e-15);
  rate = 99;
  EXPECT_NEAR(stepping.after(1, 0.5), 0.005, 1e-15);
  EXPECT_EQ(stepping.work.factorizations, 2);
}

TEST(FieldNewton, TheFullIterationFindsARootThatOneMatrixCannot) {
  for (const int mostHeld : {holdingNone, holdingEight})
    EXPECT_NEAR(quadratic(mostHeld).after(1e4, 1), quadraticRoot(1e4, 1), 1e-12);
}

TEST(FieldNewton, CoupledStagesGetTheSameAnswerEitherWay) {
  const auto cube = [](double x) { return x * x * x; };
  const auto slope = [](double x) { return 3 * x * x; };
  for (const double h : {0.01, 100.0}) {
    Stepping full(holdingNone, cube, slope), simplified(holdingEight, cube, slope);
    full.scheme = simplified.scheme = Scheme::rungeKutta(Tableaus::radauIIA(3));
    const double end = full.after(h, 1);
    EXPECT_NEAR(simplified.after(h, 1), end, 1e-12);
    EXPECT_NEAR(end, 1 / std::sqrt(1 + 2 * h), h < 1 ? 1e-12 : 0.2);
  }
}

TEST(FieldNewton, AnUpdateThatLeavesTheDomainIsTakenBack) {
  for (const int mostHeld : {holdingNone, holdingEight}) {
    Stepping stepping(
        mostHeld, [](double x) { return std::sqrt(x); },
        [](double x) { return 0.5 / std::sqrt(x); });
    EXPECT_NEAR(stepping.after(9.9, 1), 0.01, 1e-12);  // 0.01 + 9.9 sqrt(0.01) = 1
  }
}

TEST(FieldNewton, LanesGetTheirOwnMatricesAndThenGiveUpTogether) {
  FieldArray starts(fieldLanes);
  for (int k = 0; k < fieldLanes; ++k) starts[k] = k + 1;
  // The slope is 1, 4, 9, ... around the starts, at which the lanes nearly rest.
  const auto slope = [](double x) { return std::pow(std::round(x), 2); };
  Stepping apart(
      holdingEight, [&](double x) { return slope(x) * (x - std::round(x)) + 0.1; }, slope);
  FieldArray x = starts;
  ASSERT_EQ(apart.take(1, x), StepFailure::None);
  for (int k = 0; k < fieldLanes; ++k)
    EXPECT_NEAR(x[k], starts[k] - 0.1 / (1 + slope(k + 1)), 1e-12);
  EXPECT_EQ(apart.work.factorizations, 1 + fieldLanes);

  x = starts;
  EXPECT_EQ(quadratic(holdingEight).take(1e4, x), StepFailure::NotConverged);
  EXPECT_EQ(x, starts);
}

TEST(FieldNewton, AConstantModelTakesOneSolveAndNoneAtRest) {
  Stepping stepping(
      holdingEight, [](double x) { return 1e6 * x; }, [](double) { return 1e6; }, true);
  EXPECT_EQ(stepping.after(1, 0), 0);
  EXPECT_EQ(stepping.work.solves, 0);
  for (int k = 0; k < 5; ++k) EXPECT_NEAR(stepping.after(1, 1), 1 / (1 + 1e6), 1e-15);
  EXPECT_EQ(stepping.work.solves, 5);
  EXPECT_EQ(stepping.work.factorizations, 1);
}

// exp(x) - 1 has the round-off of 1, which its Jacobian does not show.
TEST(FieldNewton, EndsOnRoundOffThatTheMatrixDoesNotShow) {
  for (const int mostHeld : {holdingNone, holdingEight}) {
    Stepping stepping(
        mostHeld, [](double x) { return std::exp(x) - 1; }, [](double x) { return std::exp(x); });
    EXPECT_NEAR(stepping.after(1, 1e-6), 5e-7 - 6.25e-14, 1e-15);
  }
}

TEST(FieldNewton, NamesEachFailure) {
  const auto one = [](double) { return 1.0; };
  for (const int mostHeld : {holdingNone, holdingEight}) {
    EXPECT_EQ(Stepping(
                  mostHeld, [](double) { return notANumber; }, one)
                  .failureFrom(1, 1),
              StepFailure::NotFinite);
    EXPECT_EQ(Stepping(mostHeld, one, [](double) { return -1.0; }).failureFrom(1, 1),
              StepFailure::SpatialSolver);
    // x + x^2 = -3 has no root.
    EXPECT_EQ(quadratic(mostHeld).failureFrom(1, -3), StepFailure::NotConverged);
    EXPECT_THROW(Stepping(mostHeld, one, [](double) { return 1e14; }).after(1, 1), UnfitModel);
  }
}

}  // namespace
}  // namespace TimeSchur::Testing
