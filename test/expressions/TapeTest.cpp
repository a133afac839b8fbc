#include <gtest/gtest.h>

#include <algorithm>

#include "Compiled.hpp"

namespace TimeSchur::Expressions {
namespace {

long count(const Tape& tape, Operation operation) {
  return std::count_if(tape.instructions.begin(), tape.instructions.end(),
                       [&](const Instruction& item) { return item.operation == operation; });
}

TEST(Tape, SharesSubexpressionsAndFoldsConstants) {
  EXPECT_EQ(count(Compiled("exp(x*y) + 1/exp(y*x)").withSlopes, Operation::Exp), 1);
  EXPECT_EQ(Compiled("sqrt(rate + 1)*cos(pi)*x + rate^2").valueOnly.instructions.size(), 1U);
  EXPECT_EQ(Compiled("rate > 1 ? x : sin(y)").valueOnly.instructions.size(), 0U);
}

TEST(Tape, ExpandsWholeAndHalfPowers) {
  for (const double exponent : {2.0, 3.0, 16.0, -1.0, -2.0, 0.5, 1.5, -0.5, -2.5}) {
    const Compiled power("x^" + std::to_string(exponent));
    EXPECT_EQ(count(power.withSlopes, Operation::Power), 0) << exponent;
    const auto [f, byX, byY] = power.at(0.0, 1.7, 0.0);
    EXPECT_NEAR(f / std::pow(1.7, exponent), 1, 2e-15);
    EXPECT_NEAR(byX / std::pow(1.7, exponent - 1) / exponent, 1, 2e-15);
    EXPECT_EQ(byY, 0);
  }
}

TEST(Tape, ReusesRegisters) {
  std::string sum = "x";
  for (int k = 1; k < 100; ++k) sum += " + sin(" + std::to_string(k) + "*y)";
  EXPECT_LE(Compiled(sum).valueOnly.registers, 6);
}

TEST(Tape, RoundsEveryProduct) { EXPECT_EQ(Compiled("sqrt(x*x - y*y)").at(0.0, 0.1, 0.1)[0], 0); }

TEST(Derivatives, AreFiniteWhereTheFunctionIsSmoothOrCutOff) {
  using Values = std::array<double, 3>;
  EXPECT_EQ(Compiled("x > 0 ? sqrt(x)*y : 2*x").at(0.0, -1.0, 1.0), (Values{-2, 2, 0}));
  EXPECT_EQ(Compiled("y*(x <= 0 ? 1 : log(x))").at(0.0, 0.0, 5.0), (Values{5, 0, 1}));
  for (const double x : {-1.0, 0.0}) {
    EXPECT_EQ(Compiled("sqrt(max(x, 0)) + x").at(0.0, x, 0.0), (Values{x, 1, 0}));
    EXPECT_EQ(Compiled("sqrt(max(0, x)) + x").at(0.0, x, 0.0), (Values{x, 1, 0}));
  }
  EXPECT_EQ(Compiled("x^1.5").at(0.0, 0.0, 0.0), (Values{0, 0, 0}));
  EXPECT_EQ(Compiled("x^y").at(0.0, 0.0, 2.0), (Values{0, 0, 0}));
  EXPECT_EQ(Compiled("x^3").at(0.0, -2.0, 0.0), (Values{-8, 12, 0}));
}

TEST(Linearity, AllowsAnyDependenceOnTime) {
  for (const char* expression : {"1", "sin(t)", "-rate^2*x + y/exp(t)", "t > 1 ? x : 2*y", "x^1",
                                 "(x + 1)*max(t, 1)", "x + (rate - 3)*x*y"}) {
    EXPECT_TRUE(Compiled(expression).isLinear) << expression;
  }
  for (const char* expression :
       {"x*y", "x^2", "1/x", "abs(x)", "max(x, 0)", "x > 0", "x > 0 ? 1 : -1", "2^x", "sin(x)"}) {
    EXPECT_FALSE(Compiled(expression).isLinear) << expression;
  }
}

}  // namespace
}  // namespace TimeSchur::Expressions
