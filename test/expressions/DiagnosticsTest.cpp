#include <gtest/gtest.h>

#include <cmath>

#include "Parsed.hpp"
#include "expressions/TimeSchur_NotFinite.hpp"
#include "expressions/TimeSchur_RoundOff.hpp"

namespace TimeSchur::Expressions {
namespace {

double boundOf(const std::string& expression, double t, double x = 0, double y = 0) {
  const Parsed f(expression);
  const double inputs[] = {t, x, y, 7, 0};
  double bound = NAN;
  roundOff(compile(f.graph, {f.result}, 2, 2), inputs, &bound);
  return bound;
}

TEST(RoundOff, FollowsTheSizeOfTheTerms) {
  EXPECT_NEAR(boundOf("0.3*sin(t) - 0.1*sin(t) - 0.2*sin(t)", M_PI_2), 1.4, 1e-9);
  EXPECT_NEAR(boundOf("1e9*(1 - cos(t) - x)", 1e-6), 1e9, 1);
  EXPECT_DOUBLE_EQ(boundOf("(t - 10)*y", 10, 0, 1e-30), 1e-29);
  EXPECT_DOUBLE_EQ(boundOf("sin(t)", 1e9), 1e9 * std::abs(std::cos(1e9)) + std::abs(std::sin(1e9)));
  EXPECT_EQ(boundOf("-u", 0), 7);
}

TEST(RoundOff, ComesOnlyFromTheBranchTaken) {
  EXPECT_EQ(boundOf("t > 1e9 ? sqrt(-x) : y", 5, 1e6, 3), 3);
  EXPECT_EQ(boundOf("floor(1e9*t)", 5), 0);
  EXPECT_EQ(boundOf("x < t", 5), 0);
}

TEST(RoundOff, IsFiniteWhereTheResultIs) {
  EXPECT_EQ(boundOf("sqrt(x) + x^0.3 + x^1.7 + x^y", 0, 0, 2), 0);
  EXPECT_EQ(boundOf("sqrt(t - 1)", 1), std::ldexp(1, 26));
  EXPECT_NEAR(boundOf("acos(t)", 1), std::ldexp(M_SQRT2, 26), 1);
  EXPECT_EQ(boundOf("1/(1 + exp(t))", 1000), 0);
}

std::string causeOf(const std::string& expression, double x, double y = 0) {
  const Parsed f(expression);
  const double inputs[] = {0, x, y, 0, -4};
  const auto found = firstNotFinite(f.graph, f.result, inputs, 2);
  return found ? found->text : "finite";
}

TEST(NotFinite, NamesTheOperationAndItsOperands) {
  EXPECT_EQ(causeOf("1 + 2*sqrt(x)", -0.0012), "sqrt of -0.0012");
  EXPECT_EQ(causeOf("sin(x/y)", 1), "a division of 1 by 0");
  EXPECT_EQ(causeOf("y*(exp(x) - 1)", 812), "exp of 812");
  EXPECT_EQ(causeOf("x^1.5", -2), "-2 to the power 1.5");
  EXPECT_EQ(causeOf("log(w)", 0), "log of -4");
  EXPECT_EQ(causeOf("asin(x)", 1 + 0x1p-52), "asin of 1.0000000000000002");
  EXPECT_EQ(causeOf("2*x", NAN), "a variable that is NaN");
}

TEST(NotFinite, IgnoresWhatDoesNotReachTheResult) {
  EXPECT_EQ(causeOf("x > 0 ? sqrt(x) : 0", -1), "finite");
  EXPECT_EQ(causeOf("x > 0 ? sqrt(x) : log(y)", -1), "log of 0");
  EXPECT_EQ(causeOf("1/exp(x) + sqrt(y)", 812, -1), "sqrt of -1");
}

TEST(NotFinite, IsTracedToTheFirstDefinitionThatHoldsIt) {
  Parsed f("x + 1");
  const NodeId root = parse("2*sqrt(x)", f.scope, f.graph);
  const NodeId user = f.graph.add(root, f.result);
  const double inputs[] = {0, -1, 0};
  const NodeId node = firstNotFinite(f.graph, user, inputs, 2).value().node;
  EXPECT_EQ(firstHolder(f.graph, {f.result, root, user}, node), 1U);
  EXPECT_FALSE(firstHolder(f.graph, {f.result}, node));
}

}  // namespace
}  // namespace TimeSchur::Expressions
