#include <gtest/gtest.h>

#include <random>

#include "Compare.hpp"
#include "TimeSchur_Select.hpp"
#include "simd/TimeSchur_SmallLU.hpp"
#include "sweeps/TimeSchur_Recurrence.hpp"

namespace TimeSchur::Details {
namespace {

using Lanes = NativePack<2>;

TEST(SmallLU, PivotsInEachLaneByItself) {
  Arena none(nullptr);
  SmallLU<Lanes, 3> lu(none, 3);
  Lanes x[3] = {0.0, 0.0, 0.0}, y[3] = {0.0, 0.0, 0.0};
  // Each lane has its own permutation of a matrix with a tiny entry; the solution is (1, 2, 3).
  const double rows[3][3] = {{1e-20, 1, 2}, {3, 0, 1}, {0, 5, 1}};
  for (int lane = 0; lane < Lanes::lanes; ++lane) {
    for (int i = 0; i < 3; ++i) {
      const double* row = rows[(i + lane) % 3];
      for (int j = 0; j < 3; ++j) setLane(lu(i, j), lane, row[j]);
      setLane(x[i], lane, row[0] + 2 * row[1] + 3 * row[2]);
      for (int j = 0; j < 3; ++j) setLane(y[j], lane, getLane(y[j], lane) + (i + 1) * row[j]);
    }
  }
  lu.factor();
  lu.solve(x);
  lu.solveTransposed(y);
  for (int lane = 0; lane < Lanes::lanes; ++lane) {
    for (int i = 0; i < 3; ++i) EXPECT_NEAR(getLane(x[i], lane), i + 1, 1e-14);
    for (int i = 0; i < 3; ++i) EXPECT_NEAR(getLane(y[i], lane), i + 1, 1e-14);
  }
}

/// Of I + k [1 -1; -1 1], bordered by the identity. Its second pivot is k + 1 - k^2 / (k + 1).
template <int Size>
double noiseOfExchange(double k) {
  Arena none(nullptr);
  SmallLU<double, Size> lu(none, Size);
  for (int i = 0; i < Size; ++i) lu(i, i) = i < 2 ? 1 + k : 1;
  lu(0, 1) = lu(1, 0) = -k;
  lu.factor();
  return lu.pivotNoise();
}

TEST(SmallLU, TellsHowMuchOfAPivotIsRoundOff) {
  for (const double k : {1e4, 1e12}) {
    EXPECT_NEAR(noiseOfExchange<2>(k) / (k * machineEpsilon), 0.5, 0.01);
    EXPECT_NEAR(noiseOfExchange<3>(k) / (k * machineEpsilon), 0.5, 0.01);
  }
}

TEST(Select, ChoosesValueAndDerivativeLaneByLane) {
  using Fad = Sacado::Fad::SFad<Lanes, 1>;
  Lanes t = 0.0;
  setLane(t, 1, 2.0);
  const Fad x(1, 0, Lanes(3.0));
  const Fad chosen = select<Fad>(t < 1.0, x * x, 7.0 * x);
  EXPECT_EQ(getLane(chosen.val(), 0), 9.0);
  EXPECT_EQ(getLane(chosen.dx(0), 0), 6.0);
  EXPECT_EQ(getLane(chosen.val(), 1), 21.0);
  EXPECT_EQ(getLane(chosen.dx(0), 1), 7.0);
}

TEST(Recurrence, EqualsForwardSubstitutionOnAnyHierarchy) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (const int width : {1, 2, 3, 4, 5, 9, 40}) {
    for (int trial = 0; trial < 12; ++trial) {
      const Index first = 1 + random() % 20;
      const Index count = 1 + random() % 60;
      const int columns = 1 + static_cast<int>(random() % 3);
      const int n = width * columns;
      std::vector<Index> ratios(random() % 4);
      for (Index& ratio : ratios) ratio = 1 + random() % 6;
      const Array phi = allocate("phi", count * width * width);
      const Array g = allocate("g", (count + 1) * n);  // what comes in, then the points
      for (std::size_t i = 0; i < phi.size(); ++i) phi(i) = uniform(random) / std::sqrt(width);
      for (std::size_t i = 0; i < g.size(); ++i) g(i) = uniform(random);

      std::vector<double> want(g.data(), g.data() + g.size());
      for (Index entry = 0; entry < count * n; ++entry) {
        for (int j = 0; j < width; ++j) {
          want[entry + n] += phi((entry / n * width + j) * width + entry % width) *
                             want[entry - entry % width + j];
        }
      }
      const Recurrence recurrence({phi.data(), width, {first, first + count}}, ratios);
      const Array x = allocate("x", count * n);
      recurrence.expand(recurrence.condense(g.data() + n, columns, false), g.data(), x.data());
      EXPECT_LT(Testing::normwiseDistance({x.data(), x.data() + x.size()},
                                          {want.begin() + n, want.end()}),
                1e-12);
    }
  }
}

}  // namespace
}  // namespace TimeSchur::Details
