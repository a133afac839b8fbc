#include "Compiled.hpp"
#include "Refuses.hpp"
#include "TimeFunction.hpp"

namespace TimeSchur::Expressions {
namespace {

using Details::refuses;
using Texts = std::vector<std::string>;

double valueOf(const std::string& expression) { return Compiled(expression).at(0.5, 2.0, 3.0)[0]; }

std::string repeated(const std::string& text, int count) {
  std::string result;
  for (int i = 0; i < count; ++i) result += text;
  return result;
}

TEST(Parser, FollowsThePrecedenceOfMathematics) {
  const std::pair<const char*, double> cases[] = {{"-x^2", -4},
                                                  {"x^y^2", 512},
                                                  {"x**-1", 0.5},
                                                  {"2^-x^2", 0.0625},
                                                  {"1 - x - y", -4},
                                                  {"12/x/y", 2},
                                                  {"1/2*x", 1},
                                                  {"1 + x*y", 7},
                                                  {"x - -y", 5},
                                                  {"+x", 2},
                                                  {"x + 2 > y", 1},
                                                  {"x > y ? 1 : t > 1 ? 2 : 3", 3},
                                                  {"x < y ? t > 1 ? 4 : 5 : 6", 5},
                                                  {"(x <= 2)*y", 3},
                                                  {"x == 2 || x > y && t > 1", 1},
                                                  {"x != 2", 0},
                                                  {"x && y", 1},
                                                  {"rate*t", 1.5}};
  for (const auto& [expression, value] : cases) EXPECT_EQ(valueOf(expression), value) << expression;
}

TEST(Parser, ReadsNumbersAndSignsAsPeopleTypeThem) {
  const std::pair<const char*, double> cases[] = {{".5*x", 1},
                                                  {"5.*x", 10},
                                                  {"1E+2", 100},
                                                  {"2.5d-1", 0.25},
                                                  {"0,5", 0.5},
                                                  {"1.000*x", 2},
                                                  {"max(1,5)", 5},
                                                  {"x \u2013 y", -1},
                                                  {"\u2212x \u00D7 y", -6},
                                                  {"x\u00A0+\r\n\ty", 5},
                                                  {"x \u2264 y", 1}};
  for (const auto& [expression, value] : cases) EXPECT_EQ(valueOf(expression), value) << expression;
}

TEST(Parser, NamesTheExpressionThePositionAndTheCause) {
  const std::pair<const char*, Texts> cases[] = {
      {"x + rat*y", {"character 5 of \"x + rat*y\"", "\"rat\"", "mean \"rate\""}},
      {"\u2212X", {"character 2", "mean \"x\""}},
      {"sqr(x)", {"unknown function", "mean \"sqrt\""}},
      {"1 + atan2(x)", {"character 5", "takes 2 arguments, not 1"}},
      {"sin(x, y)", {"takes 1 argument, not 2"}},
      {"sin()", {"not 0"}},
      {"sin x", {"parentheses"}},
      {"x(t)", {"not a function"}},
      {"2x", {"character 2", "product"}},
      {"(x + y", {"character 7", "\")\""}},
      {"x + y)", {"character 6"}},
      {"x *", {"text ends"}},
      {"0,5*x", {"decimals"}},
      {"1,000", {"decimals"}},
      {"x = y", {"=="}},
      {"0 < x < 1", {"do not chain"}},
      {"x ? 1", {"\":\""}},
      {"1.2.3", {"1.2.3"}},
      {"1e999", {"overflows"}},
      {"nan", {"unknown name"}},
      {"x\u00B2", {"character 2"}},
      {" ", {"empty"}}};
  for (const auto& item : cases) {
    EXPECT_TRUE(refuses([&] { valueOf(item.first); }, item.second)) << item.first;
  }
}

TEST(Parser, RefusesAFortranExponentThatMayBeAName) {
  EXPECT_TRUE(refuses([] { TimeFunction("2d-1", {{"d", 4}})(0); }, {"number or a product"}));
}

TEST(Parser, LimitsNestingButNotLength) {
  EXPECT_EQ(valueOf(repeated("(", maxDepth) + "x" + repeated(")", maxDepth)), 2);
  for (const char* opening : {"(", "-", "sin(", "x^", "x ? y : "}) {
    EXPECT_TRUE(refuses([&] { valueOf(repeated(opening, 100000) + "x"); }, {"limit of 200"}));
  }
  const auto [f, byX, byY] = Compiled('x' + repeated(" + y", 50000)).at(0.0, 2.0, 3.0);
  EXPECT_EQ((std::array{f, byX, byY}), (std::array{150002.0, 1.0, 50000.0}));
}

TEST(Scope, RefusesMalformedReservedAndRepeatedNames) {
  Graph graph;
  Scope scope(graph);
  for (const char* name : {"k_1", "K_1", "\u03B8\u2081", "_"}) scope.declare(name, "a parameter");
  const std::pair<const char*, const char*> cases[] = {{"k_1", "already a parameter"},
                                                       {"t", "reserved"},
                                                       {"pi", "reserved"},
                                                       {"exp", "reserved"},
                                                       {"2x", "not a name"},
                                                       {"a b", "not a name"},
                                                       {"=a", "not a name"},
                                                       {"", "not a name"},
                                                       {"caf\xE9", "not a name"}};
  for (const auto& item : cases) {
    EXPECT_TRUE(refuses([&] { scope.declare(item.first, ""); }, {item.second})) << item.first;
  }
  EXPECT_TRUE(refuses([&] { parse("2*k_1", scope, graph); }, {"before it is defined"}));
}

TEST(TimeFunction, KnowsOnlyTimeAndItsParameters) {
  EXPECT_DOUBLE_EQ(TimeFunction("sin(2*pi*f*t)", {{"f", 2}})(0.125), 1);
  EXPECT_EQ(TimeFunction("1")(7), 1);
  EXPECT_EQ(TimeFunction("t")(7), 7);
  EXPECT_TRUE(refuses([] { TimeFunction("x*t")(0); }, {"unknown name \"x\""}));
}

}  // namespace
}  // namespace TimeSchur::Expressions
