#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "Refuses.hpp"
#include "TimeSchur_Table.hpp"
#include "tables/TimeSchur_TableBounds.hpp"

namespace TimeSchur::Details {
namespace {

using Interpolation = Table::Interpolation;
using Extrapolation = Table::Extrapolation;
using Reals = std::vector<double>;

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr Interpolation interpolations[] = {Interpolation::Linear, Interpolation::Previous,
                                            Interpolation::Cubic};

template <class Function>
Reals sampled(int count, Function function) {
  Reals values;
  for (int k = 0; k < count; ++k) values.push_back(function(k));
  return values;
}

/// Uniform, offset, jittered, irregular and clustered times.
std::vector<Reals> sampleGrids() {
  return {sampled(500, [](int k) { return k / 1000.0; }),
          sampled(500, [](int k) { return 1.7e9 + 0.1 * k; }),
          sampled(50, [](int k) { return 100.1 + 0.7 * k + 0.1 * std::sin(k * k); }),
          sampled(500, [](int k) { return -300 + k + 0.49 * std::sin(k * k) + 0.001 * k * k; }),
          sampled(200, [](int k) { return std::pow(1.1, k); })};
}

Reals wavy(const Reals& times) {
  return sampled(static_cast<int>(times.size()), [](int k) { return std::sin(k * k); });
}

Reals rowNumbers(const Reals& times) {
  return sampled(static_cast<int>(times.size()), [](int k) { return k; });
}

TEST(Table, FindsTheRowOfEveryTime) {
  for (const Reals& times : sampleGrids()) {
    const Table table(times, rowNumbers(times), Interpolation::Previous);
    for (std::size_t k = 1; k < times.size(); ++k) {
      ASSERT_EQ(table(times[k]), k);
      ASSERT_EQ(table(std::nextafter(times[k], -infinity)), k - 1);
      ASSERT_EQ(table((times[k - 1] + times[k]) / 2), k - 1);
    }
  }
  EXPECT_EQ(Table({0, 5e-324, 1e-323}, {1, 2, 3}, Interpolation::Previous)(5e-324), 2);
  EXPECT_DOUBLE_EQ(Table({-1e300, 1e300}, {1, 3})(0.0), 2);
}

TEST(Table, TheSplineReproducesPolynomials) {
  const Reals all = {-1, -0.7, 0.5, 0.6, 2, 3.5, 4};
  for (const int rows : {2, 3, 4, 7}) {
    const auto exact = [&](double t) { return 1 + t * (2 + t * ((rows > 2) - t * (rows > 3))); };
    const Reals times(all.begin(), all.begin() + rows);
    const Table table(times, sampled(rows, [&](int k) { return exact(times[k]); }),
                      Interpolation::Cubic);
    for (int k = 0; k <= 50; ++k) {
      const double t = -1 + (times.back() + 1) * k / 50;
      ASSERT_NEAR(table(t), exact(t), 1e-12) << rows << " rows, t = " << t;
    }
  }
}

TEST(Table, ExtrapolatesAsAsked) {
  const auto table = [](Extrapolation how) {
    return Table({1, 2, 4}, {10, 20, 0}, Interpolation::Linear, how);
  };
  const Table none = table(Extrapolation::None), hold = table(Extrapolation::Hold),
              periodic = table(Extrapolation::Periodic);
  EXPECT_EQ(none(3.5), 5);
  EXPECT_EQ(none(1 - 4 * machineEpsilon), 10);
  EXPECT_EQ(none(4 + 16 * machineEpsilon), 0);
  for (const double t : {1 - 1e-13, 4 + 1e-13, infinity}) EXPECT_TRUE(std::isnan(none(t)));
  EXPECT_EQ(hold(-infinity), 10);
  EXPECT_EQ(hold(7.0), 0);
  EXPECT_EQ(periodic(4.0), 10);
  EXPECT_EQ(periodic(301.5), 15);
  EXPECT_EQ(periodic(-2.5), 5);
  EXPECT_TRUE(std::isnan(periodic(infinity)));
  for (const Table& any : {none, hold, periodic, Table()}) EXPECT_TRUE(std::isnan(any(notANumber)));
}

TEST(Table, ListsItsSwitchTimes) {
  const Table table({1, 2, 4}, {0, 1, 0});
  EXPECT_EQ(table.switchTimes(-infinity, infinity), (Reals{1, 2, 4}));
  EXPECT_EQ(table.switchTimes(1.5, 2), Reals{2});
  EXPECT_EQ(table.switchTimes(5, 6), Reals{});
  const Table periodic({1, 2, 4}, {0, 1, 0}, Interpolation::Linear, Extrapolation::Periodic);
  EXPECT_EQ(periodic.switchTimes(-2, 7.5), (Reals{-2, -1, 1, 2, 4, 5, 7}));
  EXPECT_TRUE(refuses([&] { periodic.switchTimes(0, 1e9); }, {"1e8"}));
  EXPECT_TRUE(refuses([&] { periodic.switchTimes(0, infinity); }, {"1e8"}));
}

TEST(Table, PeriodicRepeatsSwitchExactlyAtTheListedTimes) {
  for (const Reals& times : sampleGrids()) {
    const Table table(times, rowNumbers(times), Interpolation::Previous, Extrapolation::Periodic);
    const double period = times.back() - times.front(), rows = times.size() - 1;
    for (const double centre : {0.0, times.front(), 1000 * period}) {
      const Reals switches = table.switchTimes(centre - 2 * period, centre + 2 * period);
      ASSERT_NEAR(switches.size(), 4 * rows, 1);
      for (const double s : switches) {
        const double step = std::max(4 * machineEpsilon * std::abs(s), smallestNormal);
        ASSERT_EQ(table(s + step), table(s)) << s;
        ASSERT_EQ(std::fmod(table(s - step) + 1, rows), table(s)) << s;
      }
    }
  }
}

template <class Lanes>
void expectLanesToAgree(const Table& table) {
  std::mt19937 random(1);
  const double span = table.lastTime() - table.firstTime();
  std::uniform_real_distribution<double> anyTime(table.firstTime() - span, table.lastTime() + span);
  const double special[] = {notANumber, infinity, -infinity, 1e308, table.lastTime()};
  for (int trial = 0; trial < 100; ++trial) {
    Reals times = sampled(Lanes::lanes, [&](int) { return anyTime(random); });
    times[trial % Lanes::lanes] = special[trial % 5];
    const Lanes values = table(Lanes::load(times.data()));
    for (int lane = 0; lane < Lanes::lanes; ++lane) {
      const double expected = table(times[lane]), value = getLane(values, lane);
      ASSERT_TRUE(std::isnan(expected) ? std::isnan(value) : std::abs(value - expected) < 1e-13)
          << value << " for " << expected << " at " << times[lane];
    }
  }
}

TEST(Table, LanesAtUnrelatedTimesAgreeWithDoubles) {
  for (const Reals& times : sampleGrids()) {
    for (const Interpolation inside : interpolations) {
      for (const auto outside :
           {Extrapolation::None, Extrapolation::Hold, Extrapolation::Periodic}) {
        const Table table(times, wavy(times), inside, outside);
        expectLanesToAgree<NativePack<1>>(table);
        expectLanesToAgree<NativePack<4>>(table);
      }
    }
  }
}

TEST(Table, BoundsEncloseValuesAndSlopesTightly) {
  const Reals times = {0.1, 1, 1.5, 4, 4.2, 6};
  for (const Interpolation inside : interpolations) {
    for (const auto outside : {Extrapolation::Hold, Extrapolation::Periodic}) {
      const Table table(times, wavy(times), inside, outside);
      Reals ends = table.switchTimes(-9, 15);
      ends.insert(ends.begin(), -9);
      ends.push_back(15);
      for (std::size_t i = 1; i < ends.size(); ++i) {
        const double from = ends[i - 1], step = (ends[i] - from) / 64;
        const TableBounds whole = boundsOver(table, from, ends[i]);
        for (int k = 0; k < 63; ++k) {
          const double a = from + k * step, b = a + step, slope = (table(b) - table(a)) / step;
          const TableBounds part = boundsOver(table, a, b);
          for (const TableBounds& bounds : {whole, part}) {
            ASSERT_LE(bounds.least, std::min(table(a), table(b)));
            ASSERT_GE(bounds.most, std::max(table(a), table(b)));
            ASSERT_LE(bounds.leastSlope, slope + 1e-11);
            ASSERT_GE(bounds.mostSlope, slope - 1e-11);
          }
          ASSERT_LE(part.most - part.least, std::abs(slope) * step + 0.01);
        }
      }
    }
  }
  EXPECT_TRUE(std::isnan(boundsOver(Table(times, times), 7, 8).least));
}

TEST(Table, RefusesRowsThatAreNoFunction) {
  EXPECT_TRUE(refuses([] { Table({}, {}); }, {"has 0"}));
  EXPECT_TRUE(refuses([] { Table({0, 1}, {1}); }, {"2 times", "1 values"}));
  EXPECT_TRUE(refuses([] { Table({0, 1, 1, 1}, {1, 2, 3, 4}); }, {"row 4", "repeated"}));
  EXPECT_TRUE(refuses([] { Table({0, 2, 1}, {1, 2, 3}); }, {"row 3", "out of order"}));
  EXPECT_TRUE(refuses([] { Table({0, infinity}, {1, 2}); }, {"row 2", "time is not finite"}));
  EXPECT_TRUE(refuses([] { Table({0, 1}, {notANumber, 2}); }, {"row 1", "value is not finite"}));
  EXPECT_TRUE(refuses([] { Table({0, 1e-300}, {0, 1e300}); }, {"overflow"}));
}

}  // namespace
}  // namespace TimeSchur::Details
