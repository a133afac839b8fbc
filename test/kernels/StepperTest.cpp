#include <gtest/gtest.h>

#include <numeric>

#include "Compare.hpp"
#include "InitialState.hpp"
#include "Sweeping.hpp"

namespace TimeSchur::Testing {
namespace {

using Details::Scheme;
using Details::TimeGrid;
namespace Tableaus = Details::Tableaus;

/// The classical method written out, in long double, with steps so short that it is exact.
State exactPendulum(double finalTime) {
  constexpr int steps = 20000;
  const double h = finalTime / steps;
  long double u[2] = {start[0], start[1]};
  for (int n = 0; n < steps; ++n) {
    double slope[2] = {};
    long double sum[2] = {};
    for (const auto& [c, b] : {std::pair{0.0, 1}, {0.5, 2}, {0.5, 2}, {1.0, 1}}) {
      const double stage[2] = {static_cast<double>(u[0] + c * h * slope[0]),
                               static_cast<double>(u[1] + c * h * slope[1])};
      pendulumSlope((n + c) * h, stage, slope);
      for (int i = 0; i < 2; ++i) sum[i] += b * slope[i];
    }
    for (int i = 0; i < 2; ++i) u[i] += h * sum[i] / 6;
  }
  return {static_cast<double>(u[0]), static_cast<double>(u[1])};
}

TimeGrid gradedGrid(double finalTime, Index steps) {
  State times;
  for (Index k = 0; k <= steps; ++k) {
    const double x = static_cast<double>(k) / static_cast<double>(steps);
    times.push_back(finalTime * x * (1 + x) / 2);
  }
  return TimeGrid::byPoints(times);
}

TEST(Stepper, HasItsDeclaredOrderOnUniformAndGradedGrids) {
  // At two times, since the leading term of the error may pass through zero.
  const std::pair<double, State> ends[] = {{3, exactPendulum(3)}, {4, exactPendulum(4)}};
  for (const auto& [name, scheme] : everyScheme()) {
    const Index steps = scheme.history > 1  ? 300
                        : scheme.order <= 5 ? 200
                        : scheme.order == 6 ? 48
                                            : 20;
    for (const bool graded : {false, true}) {
      double errors[2] = {};
      for (const int k : {0, 1}) {
        for (const auto& [time, exact] : ends) {
          const TimeGrid grid =
              graded ? gradedGrid(time, steps << k) : TimeGrid::byCount(0, time, steps << k);
          errors[k] += normwiseDistance(finalState(pendulum(), scheme, grid, start), exact);
        }
      }
      EXPECT_NEAR(std::log2(errors[0] / errors[1]), scheme.order, 0.35)
          << name << (graded ? ", graded" : "");
    }
  }
}

TEST(Stepper, TangentIsTheDerivativeOfTheMap) {
  const TimeGrid grid = gradedGrid(1, 9);
  for (const auto& [name, scheme] : everyScheme()) {
    const State from = repeated(start, scheme.history);
    State differences;
    for (std::size_t j = 0; j < from.size(); ++j) {
      State moved[2] = {from, from};
      moved[0][j] += 1e-5;
      moved[1][j] -= 1e-5;
      for (State& state : moved) state = sweep(pendulum(), scheme, grid, 9, state).ends;
      for (std::size_t i = 0; i < from.size(); ++i)
        differences.push_back((moved[0][i] - moved[1][i]) / 2e-5);
    }
    EXPECT_LT(normwiseDistance(sweep(pendulum(), scheme, grid, 9, from).tangents, differences),
              1e-8)
        << name;
  }
}

TEST(Stepper, LanesAgreeWithSingleSegments) {
  for (const Model& model : {pendulum(), ring(5, -0.2)}) {
    for (const auto& [name, scheme] : everyScheme()) {
      for (const Index stride : {1, 2, 7}) {
        const TimeGrid grid = stride == 2 ? gradedGrid(3, 75) : TimeGrid::byStepSize(0, 3, 0.0405);
        const int width = scheme.history * model->info().size;
        State starts(Details::divideUp(grid.steps(), stride) * width);
        for (std::size_t i = 0; i < starts.size(); ++i) starts[i] = 1 + 0.1 * std::sin(i);
        Swept alone;
        for (auto from = starts.begin(); from != starts.end(); from += width) {
          const Swept one = sweep(model, scheme, grid, stride, {from, from + width},
                                  (from - starts.begin()) / width * stride);
          alone.ends.insert(alone.ends.end(), one.ends.begin(), one.ends.end());
          alone.tangents.insert(alone.tangents.end(), one.tangents.begin(), one.tangents.end());
        }
        const Swept together = sweep(model, scheme, grid, stride, starts, 0, false);
        EXPECT_LT(componentDistance(together.ends, alone.ends), 1e-13)
            << name << ", stride " << stride;
        EXPECT_LT(normwiseDistance(together.tangents, alone.tangents), 1e-8)
            << name << ", stride " << stride;
      }
    }
  }
}

TEST(Stepper, AFailedLaneLeavesTheOthersAlone) {
  const TimeGrid grid = TimeGrid::byCount(0, 1, 30);
  const Scheme scheme = Scheme::bdf(1);
  const Swept good = sweep(pendulum(), scheme, grid, 10, repeated(start, 3));
  const Swept mixed =
      sweep(pendulum(), scheme, grid, 10, {start[0], start[1], NAN, 0, start[0], start[1]});
  for (const int i : {0, 1, 4, 5}) EXPECT_NEAR(mixed.ends[i], good.ends[i], 1e-14);
  EXPECT_TRUE(std::isnan(mixed.ends[2]) && std::isnan(mixed.ends[3]));
  EXPECT_EQ(mixed.stops[1].step, 10);
  EXPECT_EQ(mixed.stops[2].step, 30);
}

TEST(Stepper, AFailedLaneAmongEqualSegmentsLeavesTheOthersAlone) {
  constexpr Index segments = 100;
  for (const Index stride : {1, 3}) {
    const TimeGrid grid = TimeGrid::byCount(0, 1, segments * stride);
    State starts = repeated(start, segments);
    const State good = sweep(pendulum(), Scheme::bdf(1), grid, stride, starts).ends;
    starts[10] = NAN;
    const State mixed = sweep(pendulum(), Scheme::bdf(1), grid, stride, starts, 0, false).ends;
    for (Index i = 0; i < 2 * segments; ++i) {
      EXPECT_TRUE(i / 2 == 5 ? std::isnan(mixed[i]) : std::abs(mixed[i] - good[i]) < 1e-14) << i;
    }
  }
}

TEST(Stepper, BackwardEulerSolvesItsEquation) {
  const State end = finalState(pendulum(), Scheme::bdf(1), TimeGrid::byCount(0, 0.5, 1), start);
  double slope[2];
  pendulumSlope(0.5, end.data(), slope);
  for (const int i : {0, 1}) EXPECT_NEAR(end[i], start[i] + 0.5 * slope[i], 1e-15);
}

TEST(Tableau, CollocationWeightsIntegratePolynomialsExactly) {
  for (int s = 1; s <= 8; ++s) {
    for (const Details::Tableau& tableau : {Tableaus::gauss(s), Tableaus::radauIIA(s)}) {
      ASSERT_EQ(tableau.c.size(), static_cast<std::size_t>(s));
      for (int power = 0; power < tableau.order; ++power) {
        double integral = 0;
        for (int j = 0; j < s; ++j) integral += tableau.b[j] * std::pow(tableau.c[j], power);
        EXPECT_NEAR(integral, 1.0 / (power + 1), 1e-14) << s << " stages";
      }
    }
    EXPECT_TRUE(Scheme::rungeKutta(Tableaus::radauIIA(s)).solvesConstraints());
    EXPECT_FALSE(Scheme::rungeKutta(Tableaus::gauss(s)).solvesConstraints());
  }
}

}  // namespace
}  // namespace TimeSchur::Testing
