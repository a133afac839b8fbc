#include "Compiled.hpp"
#include "Parsed.hpp"
#include "Refuses.hpp"
#include "TimeFunction.hpp"

namespace TimeSchur::Expressions {
namespace {

using Details::refuses;
using Values = std::array<double, 3>;

/// Checks f, df/dx and df/dy on doubles and on packs, to a relative tolerance.
void expectValues(const std::string& expression, double x, double y, const Values& expected,
                  double tolerance = 1e-15) {
  const Compiled compiled(expression);
  const Values scalar = compiled.at(0.0, x, y);
  const auto packed = compiled.at<WidePack>(0.0, x, y);
  for (int i = 0; i < 3; ++i) {
    for (const double value : {scalar[i], getLane(packed[i], WidePack::lanes - 1)}) {
      EXPECT_NEAR(value, expected[i], tolerance * std::abs(expected[i]))
          << i << " of " << expression << " at " << x;
    }
  }
}

TEST(Functions, HaveTheirValuesAndSlopes) {
  expectValues("sign(x) + 2*sign(y)", -3, 0, {-1, 0, 0});
  expectValues("sign(x)*y", 1e-300, 2, {2, 0, 1});
  expectValues("heaviside(x) + 2*heaviside(y)", 0, -1e-300, {1, 0, 0});
  expectValues("floor(x) + 10*ceil(y)", -1.5, -1.5, {-12, 0, 0});
  expectValues("floor(x) + 10*ceil(y)", 2, 3, {32, 0, 0});
  expectValues("mod(x, y)", -7, 3, {2, 1, 3});
  expectValues("mod(x, y)", 7, -3, {-2, 1, 3});
  expectValues("ln(x)", 2, 0, {M_LN2, 0.5, 0});
  expectValues("log1p(x)", 1e-20, 0, {1e-20, 1, 0});
  expectValues("expm1(x)", -50, 0, {-1, std::exp(-50), 0});
  expectValues("erf(x)", 0.5, 0, {0.5204998778130465, 0.8787825789354448, 0}, 1e-14);
  expectValues("erf(x)", 1e300, 0, {1, 0, 0});
  expectValues("min(3, x, y, 5)", 2, 1, {1, 0, 1});
  expectValues("max(x, 1, y)", 2, 1, {2, 1, 0});
  EXPECT_TRUE(
      refuses([] { Compiled("min(x)").at(0.0, 0.0, 0.0); }, {"2 arguments or more, not 1"}));
}

TEST(Functions, ModKeepsTheSignOfTheDivisorDespiteRounding) {
  // 1.7 / 0.1 rounds to 17, and 17 * 0.1 to more than 1.7.
  expectValues("mod(x, y)", 1.7, 0.1, {0, 1, -17});
  expectValues("mod(x, y)", -1.7, -0.1, {0, 1, -17});
}

TEST(Functions, LeaveTheirNewNamesToTheUser) {
  EXPECT_EQ(
      TimeFunction("sign*sign(t) + mod(floor, mod)", {{"sign", 10}, {"floor", 7}, {"mod", 4}})(-2),
      -7);
  EXPECT_TRUE(refuses([] { TimeFunction("floor + 1")(0); }, {"parentheses"}));
}

TEST(Packs, RoundDownAndUp) {
  EXPECT_EQ(getLane(floor(NarrowPack(-2.5)), 1), -3);
  EXPECT_EQ(getLane(ceil(NarrowPack(-2.5)), 1), -2);
}

TEST(Cancellations, LeaveExponentialsAndLogarithmsNearOne) {
  expectValues("1 - exp(x)", 1e-20, 0, {-1e-20, -1, 0});
  expectValues("3*exp(x) - 3", 1e-20, 0, {3e-20, 3, 0});
  expectValues("2 - exp(x)", 0, 0, {1, -1, 0});
  expectValues("log(1 + x)", 1e-20, 0, {1e-20, 1, 0});
  for (int k = -100; k <= 100; ++k) {
    expectValues("exp(x) - 1", k / 99.0, 0, {std::expm1(k / 99.0), std::exp(k / 99.0), 0});
  }
  const Compiled logarithm("log(1 + x)");
  EXPECT_EQ(getLane(logarithm.at<WidePack>(0.0, -1.0, 0.0)[0], 0), -INFINITY);
  EXPECT_TRUE(std::isnan(getLane(logarithm.at<WidePack>(0.0, -2.0, 0.0)[0], 0)));
}

TEST(Cancellations, LeaveTheRatesOfNeuronsAtTheirSingularPoints) {
  expectValues("0.01*(x + 55)/(1 - exp(-(x + 55)/10))*(1 - y)", -55, 0.5, {0.05, 0.0025, -0.1});
  expectValues("0.1*(25 - x)/(exp((25 - x)/10) - 1)", 25, 0, {1, 0.05, 0});
  expectValues("(0.1 - 0.01*x)/(exp(1 - 0.1*x) - 1)", 10, 0, {0.1, 0.005, 0});
  expectValues("(1 - y)*rate*(x - 7)/(1 - exp((7 - x)/4))", 7, 0.5, {6, 0.75, -12});
  expectValues("x*(5 - y*exp(-rate*x))/(1 - exp(-rate*x))", 0, 2, {1, 3.5, -1.0 / 3});
  expectValues("x*((5 - y*exp(-rate*x))/(1 - exp(-rate*x)))", 0, 2, {1, 3.5, -1.0 / 3});
  expectValues("(x - y)/(2*(1 - exp((y - x)/4)))", 7, 7, {2, 0.25, -0.25});
  expectValues("(x + 55)/(1 - exp(-(x + 55)/y))", -55, 10, {10, 0.5, 1});
  expectValues("x^3/(1 - exp(-x^3/2))", 0, 0, {2, 0, 0});
  expectValues("x*y/expm1(y*x)", 0, 0, {1, 0, 0});
  expectValues("x^2*exp(x)/(exp(x) - 1)^2", 0, 0, {1, 0, 0});
}

TEST(Cancellations, KeepATruePole) {
  EXPECT_TRUE(
      std::isinf(Compiled("(x + 55.000001)/(1 - exp(-(x + 55)/10))").at(0.0, -55.0, 0.0)[0]));
  EXPECT_TRUE(std::isinf(Compiled("y/expm1(x)").at(0.0, 0.0, 1.0)[0]));
}

TEST(Cancellations, GiveAnAccurateQuotientAndSlopeEverywhere) {
  const Compiled quotient("x/expm1(x)");
  for (int k = -300; k <= 284; ++k) {
    for (const double sign : {-1.0, 1.0}) {
      const double x = sign * std::pow(10, k / 100.0);
      const long double z = x, e = std::expm1(z);
      const auto value = static_cast<double>(z / e);
      const auto slope = static_cast<double>((e - z * std::exp(z)) / (e * e));
      EXPECT_NEAR(getLane(quotient.at<WidePack>(0.0, x, 0.0)[0], 0), value, 1e-15 * value) << x;
      expectValues("x/expm1(x)", x, 0, {value, slope, 0}, 3e-14);
    }
  }
  expectValues("x/expm1(x)", 1e300, 0, {0, 0, 0});
  expectValues("x/expm1(x)", -1e300, 0, {1e300, -1, 0});
  EXPECT_TRUE(std::isnan(getLane(quotient.at<WidePack>(0.0, +Details::notANumber, 0.0)[0], 0)));
}

double run(const Tape& tape, std::vector<double> registers) {
  registers.resize(tape.registers);
  execute(tape.instructions.data(), tape.instructions.data() + tape.instructions.size(),
          registers.data());
  return registers[tape.outputs[0]];
}

TEST(Cancellations, HaveASecondDerivative) {
  Parsed f("x/expm1(x)");
  const NodeId second = jacobian(f.graph, jacobian(f.graph, {f.result}, 1), 1)[0];
  const Tape tape = compile(f.graph, {second}, 1);
  EXPECT_DOUBLE_EQ(run(tape, {0, 0}), 1.0 / 6);
  EXPECT_NEAR(run(tape, {0, 1}), M_E * (3 - M_E) / std::pow(M_E - 1, 3), 1e-15);
}

TEST(Inputs, FollowTheVariablesInTheRegisters) {
  Parsed f("w*x + t");
  EXPECT_EQ(f.graph[f.result].dependence, Dependence::Affine);
  const Tape tape = compile(f.graph, {f.result}, 2, 2);
  EXPECT_EQ(tape.usedInputs, std::vector<int>{1});
  EXPECT_EQ(run(tape, {1, 2, 3, 4, 5}), 11);
  const Tape slope = compile(f.graph, jacobian(f.graph, {f.result}, 2), 2, 2);
  EXPECT_EQ(run(slope, {1, 2, 3, 4, 5}), 5);
  EXPECT_THROW(compile(f.graph, {f.result}, 2, 1), std::logic_error);
}

}  // namespace
}  // namespace TimeSchur::Expressions
