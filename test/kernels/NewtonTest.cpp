#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "simd/TimeSchur_Pack.hpp"
#include "steppers/TimeSchur_SimplifiedNewton.hpp"
#include "steppers/TimeSchur_StageSolver.hpp"

namespace TimeSchur::Testing {
namespace {

using namespace Details;

/// The updates that it takes of these before it says that it has converged; 0 if it gives up.
int updatesTaken(const std::vector<double>& changes, double negligible = 1e-3) {
  int taken = 0;
  const bool converged =
      iterateSimplified<double>(true, static_cast<int>(changes.size()), negligible,
                                [&](int, bool, double) { return changes[taken++]; });
  return converged ? taken : 0;
}

TEST(SimplifiedIteration, StopsOnceTheErrorThatTheRateImpliesIsWithinBounds) {
  EXPECT_EQ(updatesTaken({800, 80, 8, 0.8}), 3);     // 8 * 0.1 / 0.9 < 1
  EXPECT_EQ(updatesTaken({1000, 100, 10, 1}), 4);    // 10 * 0.1 / 0.9 > 1
  EXPECT_EQ(updatesTaken({1e12, 60, 1e-2, 0}), 3);   // no rate below 0.02 is believed
  EXPECT_EQ(updatesTaken({1e-9, 1e-9, 1e-9}), 2);    // round-off has no rate
  EXPECT_EQ(updatesTaken({0.5, 0.5, 0.5, 0.5}), 0);  // but this is a stall
}

TEST(SimplifiedIteration, ForgivesGrowthOnlyAtFirst) {
  EXPECT_EQ(updatesTaken({100, 150, 200, 2, 0}), 4);
  EXPECT_EQ(updatesTaken({100, 250, 1, 0}), 0);
  EXPECT_EQ(updatesTaken({1e6, 1e5, 1e4, 7e3, 1, 0}), 0);
  EXPECT_EQ(updatesTaken({100, NAN, 0, 0}), 0);
}

TEST(SimplifiedIteration, JudgesEachLaneByItself) {
  using Value = PackOf<4, NativeArchitecture>;
  const double rates[] = {0.1, 0.9, 0.5, 0.1}, isActive[] = {1, 1, 1, 0};
  Value change = 1e3, updates = 0.0;
  const MaskOf<Value> converged =
      iterateSimplified<Value>(Value::load(isActive) > Value(0.0), 20, 1e-3,
                               [&](int, const MaskOf<Value>& working, const Value&) {
                                 updates += blend(working, Value(1.0), Value(0.0));
                                 return change *= Value::load(rates);
                               });
  const Value verdicts = blend(converged, updates, -updates);
  const double expected[] = {3, -4, 10, 0};
  for (int lane = 0; lane < 4; ++lane) EXPECT_EQ(getLane(verdicts, lane), expected[lane]) << lane;
}

/// f = source - u^power
struct Power {
  static constexpr int size = 1;
  double source;
  double power;
  int* evaluations;

  void operator()(double /*t*/, const double* u, double* f) const {
    ++*evaluations;
    f[0] = source - std::pow(u[0], power);
  }
  void jacobian(double /*t*/, const double* u, double* slope) const {
    slope[0] = -power * std::pow(u[0], power - 1);
  }
};

struct Solved {
  double value;
  int evaluations;
  StepFailure failure;
};

/// U - z = f(U), from `guess` if that is finite and else from z.
Solved solveStage(double source, double power, double z, double guess = NAN) {
  Solved solved{guess, 0, StepFailure::None};
  const Power model{source, power, &solved.evaluations};
  Arena arena(nullptr);
  StageSolver<Power, double, 1> solver(model, 1, {}, arena);
  solver.solve(SingleStage<double>{0, 1}, &z, &z, std::isfinite(guess), &solved.value);
  StepMemory<double, 1> memory(Scheme(), 1, arena);
  solver.report(memory);
  solved.failure = memory.failure;
  return solved;
}

TEST(FullIteration, ConvergesQuadraticallyAndAtOnceFromAGoodGuess) {
  const Solved cold = solveStage(5, 2, 1);  // U^2 + U = 6
  EXPECT_DOUBLE_EQ(cold.value, 2);
  EXPECT_LE(cold.evaluations, 6);
  const Solved warm = solveStage(5, 2, 1, 2 + 1e-10);
  EXPECT_DOUBLE_EQ(warm.value, 2);
  EXPECT_EQ(warm.evaluations, 1);
}

TEST(FullIteration, LeavesAGuessThatHeadsForAnotherRoot) {
  EXPECT_DOUBLE_EQ(solveStage(5, 2, 1, -100).value, 2);
}

TEST(FullIteration, GetsPastAnInfiniteSlopeAndBacksOutOfTheUndefined) {
  EXPECT_NEAR(solveStage(6, 0.5, 0).value, 4, 1e-12);         // U + sqrt(U) = 6
  EXPECT_NEAR(solveStage(-0.89, 0.5, 1).value, 0.01, 1e-12);  // the first update goes below 0
}

TEST(FullIteration, SaysThatThereIsNoRoot) {
  const Solved solved = solveStage(-2, 2, 1);  // U^2 + U + 1 = 0
  EXPECT_TRUE(std::isnan(solved.value));
  EXPECT_NE(solved.failure, StepFailure::None);
}

}  // namespace
}  // namespace TimeSchur::Testing
