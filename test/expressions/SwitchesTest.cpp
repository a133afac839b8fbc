#include <algorithm>
#include <cmath>

#include "Parsed.hpp"
#include "Refuses.hpp"
#include "TimeFunction.hpp"
#include "expressions/TimeSchur_Switches.hpp"

namespace TimeSchur::Expressions {
namespace {

using Details::refuses;
using Times = std::vector<double>;

Times switchesOf(const std::string& expression, double from, double to, Index most = 10'000'000,
                 const std::vector<InputShape>& inputs = {}) {
  const Parsed f(expression);
  return switchTimes(f.graph, {f.result}, inputs, from, to, most);
}

void expectNear(const Times& found, const Times& expected, double tolerance = 1e-14) {
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t k = 0; k < found.size(); ++k) EXPECT_NEAR(found[k], expected[k], tolerance);
}

/// How many switches have the same value of the expression at both neighbouring doubles.
long misplaced(const std::string& expression, const Times& times) {
  const TimeFunction f(expression);
  return std::count_if(times.begin(), times.end(), [&](double t) {
    return f(std::nextafter(t, -INFINITY)) == f(std::nextafter(t, INFINITY));
  });
}

TEST(Switches, AreTheRoundNumbersOfComparisons) {
  EXPECT_EQ(switchesOf("t > 1 && t < 1.05 ? 20 : x", 0, 20), (Times{1, 1.05}));
  EXPECT_EQ(switchesOf("(t >= 0.1) + (t > 0.1) + (t <= -0.3)", -1, 1), (Times{-0.3, 0.1}));
  EXPECT_EQ(switchesOf("t > 1677761117", 1677761097, 1677761157), Times{1677761117});
  EXPECT_EQ(switchesOf("sign(t) + heaviside(t - 2)", -5, 5), (Times{0, 2}));
  EXPECT_EQ(switchesOf("(t > 0.1 + 0.2) + (t >= 0.1 + 0.2)", 0, 1), Times{0.1 + 0.2});
  EXPECT_EQ(switchesOf("4*t > 1 || 8*t >= 3", 0, 1), (Times{0.25, 0.375}));
  EXPECT_EQ(switchesOf("ceil(t/2)", -3, 3), (Times{-2, 0, 2}));
}

TEST(Switches, IncludeTheEnds) {
  for (const char* expression : {"(t > 0) + (t < 1)", "(t >= 0) + (t <= 1)", "floor(t)"}) {
    EXPECT_EQ(switchesOf(expression, 0, 1), (Times{0, 1})) << expression;
  }
  EXPECT_EQ(switchesOf("t > 1", 1, 1), Times{1});
}

TEST(Switches, IncludeKinksAndBareConditions) {
  EXPECT_EQ(switchesOf("abs(t - 1)*x + min(t, 2, 6 - t)", 0, 9), (Times{1, 2, 4}));
  EXPECT_EQ(switchesOf("x > floor(t)", 0.5, 2.5), (Times{1, 2}));
  EXPECT_EQ(switchesOf("(max(t - 1, 0) ? t : 9) > 2", 0, 6), (Times{1, 2}));
  EXPECT_EQ(switchesOf("(floor(t/4) == 1)*t > 5", 1, 9), (Times{4, 5, 8}));
}

TEST(Switches, LeaveOutPointsTangenciesAndTheState) {
  for (const char* expression :
       {"t == 3", "t != 3", "t - 3 ? x : y", "(t - 3)^2 > 0", "sin(t) >= 1", "1 + cos(t) > 0",
        "t^2 - 6*t + 9 <= 0", "x > t", "abs(x)", "0*(t > 2)"}) {
    EXPECT_EQ(switchesOf(expression, 1, 5), Times{}) << expression;
  }
  EXPECT_EQ(switchesOf("sin(pi*t) >= 1", 0, 1024), Times{});
}

TEST(Switches, LieWhereTheRoundedValueFlips) {
  const struct {
    const char* expression;
    double from, to;
    std::size_t count;
  } cases[] = {{"mod(t + 1000, 8) < 0.5", -20, 90, 28},
               {"mod(t*1e5, 1) < 0.37", 0, 0.2, 40001},
               {"mod(t, 0.1) < 0.03", 1.7e9 + 0.05, 1.7e9 + 10.05, 200},
               {"sin(100*t) > 0.999", 0, 20 * M_PI, 2000},
               {"floor(5*sin(pi*t))", 0.01, 0.99, 8},
               {"tan(t) > 1", 0, 10 * M_PI, 20},
               {"0.8*sin(2*pi*50*t) > 2/pi*asin(sin(2*pi*5e3*t + 1))", 0, 0.1, 1000},
               {"atan2(0, sin(t)) > 1", 1, 20, 6},
               {"(-1)^floor(t)*t > 2.5", 2.2, 3.5, 2},
               {"sqrt(t - 5) < 1", 0, 10, 2}};
  for (const auto& [expression, from, to, count] : cases) {
    const Times times = switchesOf(expression, from, to);
    EXPECT_EQ(times.size(), count) << expression;
    EXPECT_EQ(misplaced(expression, times), 0) << expression;
  }
}

TEST(Switches, MissNoShortPulse) {
  expectNear(switchesOf("exp(-((t - 700)/1e-9)^2) > exp(-1)", 0, 1e6), {700 - 1e-9, 700 + 1e-9},
             3e-13);
  expectNear(switchesOf("(t - 1)^2 < 1e-26", 0, 1e9), {1 - 1e-13, 1 + 1e-13}, 3e-16);
  expectNear(switchesOf("sin(t) > 1 - 1e-12", 0, 3),
             {M_PI_2 - M_SQRT2 * 1e-6, M_PI_2 + M_SQRT2 * 1e-6}, 2e-10);
  // In each of 1000 periods: two crossings, the carrier's corner and the jump of mod.
  EXPECT_EQ(switchesOf("0.99*sin(2*pi*t) > 4*abs(mod(1000*t, 1) - 0.5) - 1", 0, 1).size(), 4001U);
}

TEST(Switches, OfNoiseAndSingularitiesStayFewAndHideNoOthers) {
  for (const std::string noise :
       {"sin(t)^2 + cos(t)^2 > 1", "sin(1/t) > 0", "floor(1/t)", "sqrt(-1 - t) > 0"}) {
    const Times times = switchesOf("(" + noise + ") + (t > 0.77)", 0, 1, 1000);
    EXPECT_EQ(std::count(times.begin(), times.end(), 0.77), 1) << noise;
  }
  EXPECT_NEAR(switchesOf("sin(1/t) > 0", 0, 1).back(), 1 / M_PI, 1e-15);
}

TEST(Switches, RefuseTooManyJumpsButDropTooManyKinks) {
  const std::vector<std::string> key{"Time Step Control/Maximum Number of Time Steps"};
  EXPECT_TRUE(refuses([] { switchesOf("mod(1e15*t, 1)", 0, 1, 1'000'000'000'000); }, key));
  EXPECT_TRUE(refuses([] { switchesOf("sin(t) > 0", 1, 1000, 100); }, key));
  EXPECT_TRUE(refuses([] { switchesOf("(t > 1) + (t > 2) + (t > 3)", 0, 9, 2); }, key));
  EXPECT_EQ(switchesOf("mod(t, 1) > 0", 0.5, 3.5, 3), (Times{1, 2, 3}));
  EXPECT_EQ(switchesOf("abs(sin(1e9*t)) + (t > 2)", 0, 9), Times{2});
}

TEST(Switches, IncludeTheRowsAndCrossingsOfUsedInputs) {
  // u runs through (0, 0), (1, 4) and (3, 0).
  const auto value = [](double t) { return t < 1 ? 4 * t : 6 - 2 * t; };
  const auto bounds = [&](double from, double to) {
    EXPECT_TRUE(from >= 0 && to <= 3 && (from >= 1 || to < 1));
    const double slope = from < 1 ? 4 : -2;
    return Bounds{std::min(value(from), value(to)), std::max(value(from), value(to)), slope, slope};
  };
  const std::vector<InputShape> inputs{{{0, 1, 3}, value, bounds}, {{2.25}, {}, {}}};
  EXPECT_EQ(switchesOf("u*x", 0, 3, 1, inputs), (Times{0, 1, 3}));
  EXPECT_EQ(switchesOf("u > 1", 0, 3, 9, inputs), (Times{0, 0.25, 1, 2.5, 3}));
}

}  // namespace
}  // namespace TimeSchur::Expressions
