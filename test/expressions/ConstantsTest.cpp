#include <cmath>

#include "InputTesting.hpp"
#include "decks/TimeSchur_DeckFormats.hpp"
#include "decks/TimeSchur_Override.hpp"
#include "expressions/TimeSchur_ConstantValue.hpp"
#include "request/TimeSchur_Constants.hpp"

namespace TimeSchur::Expressions {
namespace {

using Details::arrayIn;
using Details::Reals;
using Details::refuses;
using Teuchos::ParameterList;

const Parameters known{{"a", 2}, {"b", 3}, {"not a name", 1}};

TEST(ConstantValue, IsANumberOrAnExpression) {
  const std::pair<const char*, double> cases[] = {{"8/3", 8.0 / 3}, {"2*pi", 2 * M_PI},
                                                  {"0,5", 0.5},     {"-a", -2},
                                                  {"1e3-1", 999},   {"max(a, b)", 3}};
  for (const auto& [text, value] : cases) EXPECT_EQ(constantValue(text, known), value) << text;
  const std::pair<const char*, const char*> mistakes[] = {
      {"1,000", "ambiguous"},        {"1 000", "trailing"},
      {"nan", "not finite"},         {"1/0", "not finite"},
      {"2*t", "unknown name \"t\""}, {"2*Pi", "mean \"pi\""},
      {"0,5*a", "decimals"},         {"2a", "product"},
      {"", "not a number"}};
  for (const auto& item : mistakes) {
    EXPECT_TRUE(refuses([&] { constantValue(item.first, known); }, {item.second})) << item.first;
  }
}

TEST(ConstantRow, SplitsAtCommasOrBetweenOperands) {
  const std::pair<const char*, Reals> cases[] = {{"a 0", {2, 0}},
                                                 {"2*b, 0", {6, 0}},
                                                 {"1/3 0", {1.0 / 3, 0}},
                                                 {"(a + b) 0", {5, 0}},
                                                 {"a -b", {2, -3}},
                                                 {"a - b", {-1}},
                                                 {"(a + b)", {5}},
                                                 {"(a) (b)", {2, 3}},
                                                 {"a (b + 1)", {2, 4}},
                                                 {"max(a, b) 1", {3, 1}},
                                                 {"[a,0,b]", {2, 0, 3}},
                                                 {"(a, b)", {2, 3}},
                                                 {"2 * a  sqrt (9)", {4, 3}},
                                                 {"1 -2", {1, -2}},
                                                 {"a,0", {2, 0}},
                                                 {"max(1,5), 2", {5, 2}}};
  for (const auto& [row, values] : cases) EXPECT_EQ(constantRow(row, known), values) << row;
  for (const char* row : {"0,5", "0,5*a", "a, 1,5", "a 1 000", "a,1,000"}) {
    EXPECT_TRUE(refuses([&] { constantRow(row, known); }, {"ambiguous"})) << row;
  }
  EXPECT_TRUE(refuses([] { constantRow("a c", known); }, {"item 2", "\"c\""}));
}

ParameterList evaluated(ParameterList deck, const std::vector<std::string>& overrides = {}) {
  for (const auto& item : overrides) Details::applyOverride(deck, item, Details::sampleValidList());
  Driver::evaluateConstants(deck);
  return deck;
}

ParameterList yamlDeck() {
  return Details::parseYamlDeck(R"yaml(
problem:
  PARAMETERS: {f: 2, w: 2*pi*f}
  Initial State: [pi/2, max(1, f), 0]
  Definitions: {a: 2*f}
  Events:
    dose: {every: 1/f, Times: [f, 2*f]}
Time Step Control:
  Initial Time: -f
  Final Time: 10/f
  Initial Time Step: unset
  Maximum Time Step: 1/4
  Time Points: 0 f
Output:
  Output Time List: 0,5; f
)yaml");
}

TEST(DeckConstants, AreEvaluatedAtTheirKeysOnly) {
  const ParameterList deck = evaluated(yamlDeck());
  const ParameterList &problem = deck.sublist("problem"), &time = deck.sublist("Time Step Control");
  EXPECT_EQ(problem.sublist("PARAMETERS").get<double>("w"), 4 * M_PI);
  EXPECT_EQ(arrayIn<double>(problem, "Initial State"), (Reals{M_PI_2, 2, 0}));
  EXPECT_EQ(problem.sublist("Definitions").get<std::string>("a"), "2*f");
  EXPECT_EQ(problem.sublist("Events").sublist("dose").get<double>("every"), 0.5);
  EXPECT_EQ(arrayIn<double>(problem.sublist("Events").sublist("dose"), "Times"), (Reals{2, 4}));
  EXPECT_EQ(time.get<double>("Initial Time"), -2);
  EXPECT_EQ(time.get<double>("Final Time"), 5);
  EXPECT_EQ(time.get<std::string>("Initial Time Step"), "unset");
  EXPECT_EQ(time.get<double>("Maximum Time Step"), 0.25);
  EXPECT_EQ(arrayIn<double>(time, "Time Points"), (Reals{0, 2}));
  EXPECT_EQ(arrayIn<double>(deck.sublist("Output"), "Output Time List"), (Reals{0.5, 2}));
}

TEST(DeckConstants, SeeALaterOverride) {
  const ParameterList deck =
      evaluated(yamlDeck(), {"Problem/initial state={f, w}", "Problem/Parameters/f=1/2"});
  EXPECT_EQ(arrayIn<double>(deck.sublist("problem"), "Initial State"), (Reals{0.5, M_PI}));
  EXPECT_EQ(deck.sublist("Time Step Control").get<double>("Final Time"), 20);
}

TEST(DeckConstants, MayBeTypedAsDoublesInXml) {
  const ParameterList deck = evaluated(Details::parseXmlDeck(R"xml(
    <ParameterList><ParameterList name="Problem">
      <Parameter name="Initial State" type="Array(double)" value="{b, min(b, 1)}"/>
      <ParameterList name="Parameters"><Parameter name="b" type="double" value="8/3"/></ParameterList>
    </ParameterList></ParameterList>)xml"));
  EXPECT_EQ(arrayIn<double>(deck.sublist("Problem"), "Initial State"), (Reals{8.0 / 3, 1}));
}

TEST(DeckConstants, AreRefusedWithTheirKey) {
  const std::pair<std::string, std::string> cases[] = {
      {"problem/PARAMETERS/f=w", "parameters above it"},
      {"problem/PARAMETERS/f=1,000", "ambiguous"},
      {"problem/Initial State=0,5", "ambiguous"},
      {"problem/Initial State=1, g", "item 2"}};
  for (const auto& item : cases) {
    const std::string name =
        item.first.substr(0, item.first.find('=')).substr(item.first.rfind('/'));
    EXPECT_TRUE(refuses([&] { evaluated(yamlDeck(), {item.first}); }, {name + ": ", item.second}))
        << item.first;
  }
}

}  // namespace
}  // namespace TimeSchur::Expressions
