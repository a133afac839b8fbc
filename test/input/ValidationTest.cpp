#include <cmath>
#include <sstream>

#include "InputTesting.hpp"
#include "lists/TimeSchur_Validation.hpp"

namespace TimeSchur::Details {
namespace {

template <class T>
ParameterList with(const std::string& list, const std::string& key, const T& value) {
  ParameterList given;
  given.sublist(list).set(key, value);
  return given;
}

template <class T>
Teuchos::Array<T> arrayOf(const std::vector<T>& values) {
  return values;
}

ParameterList check(const ParameterList& given) { return validated(given, sampleValidList()); }

bool same(const ParameterList& a, const ParameterList& b) {
  return Teuchos::haveSameValues(a, b) && keysOf(a) == keysOf(b);
}

testing::AssertionResult isRefused(const ParameterList& given, const Texts& words) {
  return refuses([&] { check(given); }, words);
}

TEST(Validation, MissingEntriesTakeTheirDefaults) {
  const ParameterList result = check({});
  EXPECT_EQ(result.sublist("Time").get<double>("Final Time"), 1);
  EXPECT_EQ(result.sublist("Time").get<std::string>("Steps"), "Automatic");
  EXPECT_EQ(arrayIn<long long>(result.sublist("Time"), "Ratios"), Integers{});
  EXPECT_EQ(result.sublist("Solver").get<std::string>("Strategy"), "Newton-Schur");
  EXPECT_EQ(result.sublist("Solver").sublist("NOX").numParams(), 0);
}

TEST(Validation, ValidListsComeBackUnchanged) {
  EXPECT_TRUE(same(check(sampleValidList()), sampleValidList()));
  ParameterList given = with("time", "steps", "1e6");
  given.sublist("Problem").set("Initial State", "0.1 2").sublist("Parameters").set("k", "1d-3");
  given.sublist("Solver").sublist("NOX").set("Any", 3);
  EXPECT_TRUE(same(check(check(given)), check(given)));
}

TEST(Validation, CaseAndSpacesDoNotMatter) {
  const ParameterList result = check(with(" SOLVER", "strategy ", " nonlinear  schur"));
  EXPECT_EQ(result.sublist("Solver").get<std::string>("Strategy"), "Nonlinear Schur");
  EXPECT_EQ(check(with("Time", "Steps", "AUTOMATIC")).sublist("Time").get<std::string>("Steps"),
            "Automatic");
}

TEST(Validation, NumbersTakeTheTypeOfTheirEntry) {
  const auto steps = [](const auto& value) {
    return check(with("Time", "Steps", value)).sublist("Time").template get<long long>("Steps");
  };
  EXPECT_EQ(steps(7), 7);
  EXPECT_EQ(steps(std::size_t{7}), 7);
  EXPECT_EQ(steps(1e15), 1000000000000000);
  EXPECT_EQ(steps("3000000000"), 3000000000);
  EXPECT_EQ(check(with("Time", "Final Time", 3)).sublist("Time").get<double>("Final Time"), 3);
  EXPECT_EQ(check(with("Problem", "Load File", 1)).sublist("Problem").get<std::string>("Load File"),
            "1");
}

TEST(Validation, ListsComeFromArraysTextOrALoneNumber) {
  const auto ratios = [](const auto& value) {
    return arrayIn<long long>(check(with("Time", "Ratios", value)).sublist("Time"), "Ratios");
  };
  EXPECT_EQ(ratios(arrayOf<int>({4, 8})), (Integers{4, 8}));
  EXPECT_EQ(ratios(arrayOf<double>({4, 8})), (Integers{4, 8}));
  EXPECT_EQ(ratios(arrayOf<std::string>({"4", "1e1"})), (Integers{4, 10}));
  EXPECT_EQ(ratios("{4, 8}"), (Integers{4, 8}));
  EXPECT_EQ(ratios(16), Integers{16});
  EXPECT_EQ(arrayIn<std::string>(check(with("Problem", "Variables", "x, V")).sublist("Problem"),
                                 "Variables"),
            (Texts{"x", "V"}));
}

TEST(Validation, UserNamesKeepTheirOrderAndCase) {
  ParameterList given;
  given.sublist("Problem").sublist("parameters").set("z", 1).set("K ", "0,5").set("k", 2.0);
  const ParameterList result = check(given).sublist("Problem").sublist("Parameters");
  EXPECT_EQ(keysOf(result), (Texts{"z", "K", "k"}));
  EXPECT_EQ(result.get<double>("z"), 1);
  EXPECT_EQ(result.get<double>("K"), 0.5);
  given.sublist("Problem").sublist("parameters").set(" z", 1);
  EXPECT_TRUE(isRefused(given, {"Problem/Parameters/z", "duplicate"}));
}

TEST(Validation, RefusalsNameTheKeyTheValueAndTheRemedy) {
  EXPECT_TRUE(isRefused(with("Time", "Steps", 0), {"Time/Steps: 0", "at least 1", "Automatic"}));
  EXPECT_TRUE(isRefused(with("Time", "Steps", 2.5), {"Time/Steps", "2.5", "whole"}));
  EXPECT_TRUE(isRefused(with("Time", "Steps", "auto"), {"Time/Steps", "auto", "Automatic"}));
  EXPECT_TRUE(isRefused(with("Time", "Steps", true), {"Time/Steps", "true"}));
  EXPECT_TRUE(isRefused(with("Time", "Final Time", 0.0), {"Time/Final Time", "above 0"}));
  EXPECT_TRUE(isRefused(with("Time", "Final Time", std::nan("")), {"Final Time", "not finite"}));
  EXPECT_TRUE(isRefused(with("Time", "Ratios", "4 1"), {"Time/Ratios", "item 2", "at least 2"}));
  EXPECT_TRUE(isRefused(with("Problem", "Initial State", arrayOf<double>({1, HUGE_VAL})),
                        {"Problem/Initial State", "item 2", "not finite"}));
}

TEST(Validation, ShapesMustMatch) {
  EXPECT_TRUE(
      isRefused(with("Time", "Steps", arrayOf<int>({1, 2})), {"Time/Steps", "single value"}));
  EXPECT_TRUE(isRefused(with("Time", "Steps", with("a", "b", 1)), {"Time/Steps", "is a sublist"}));
  EXPECT_TRUE(isRefused(with("Solver", "NOX", 1), {"Solver/NOX", "sublist belongs"}));
  EXPECT_TRUE(isRefused(ParameterList().set("Time", 1), {"Time", "sublist belongs"}));
}

TEST(Validation, UnknownNamesPointToTheRightOnes) {
  EXPECT_TRUE(isRefused(with("Time", "Finl Time", 1), {"Time/Finl Time", "mean \"Final Time\""}));
  EXPECT_TRUE(isRefused(with("Solver", "steps", 1), {"Solver/steps", "\"Time/Steps\""}));
  EXPECT_TRUE(isRefused(with("Solver", "Strategy", "Newton Shur"), {"mean \"Newton-Schur\""}));
}

TEST(Validation, KeysThatDifferOnlyInCaseAreDuplicates) {
  ParameterList given = with("Time", "Steps", 1);
  given.sublist("Time").set("STEPS", 2);
  EXPECT_TRUE(isRefused(given, {"Time/Steps", "duplicate", "STEPS"}));
}

TEST(ValidList, WorksWithTeuchosValidation) {
  const ParameterList valid = sampleValidList();
  ParameterList given = with("Time", "Steps", "1e3");
  given.sublist("Solver").sublist("NOX").set("Any", 3);
  given.sublist("Problem").sublist("Parameters").set("k", 3);
  EXPECT_NO_THROW(given.validateParameters(valid));
  given.validateParametersAndSetDefaults(valid);
  EXPECT_EQ(given.sublist("Time").get<long long>("Steps"), 1000);
  EXPECT_EQ(given.sublist("Problem").sublist("Parameters").get<double>("k"), 3);
  EXPECT_THROW(with("Time", "Steps", 0).validateParameters(valid),
               Teuchos::Exceptions::InvalidParameterValue);

  std::ostringstream printed;
  valid.print(printed, ParameterList::PrintOptions().showDoc(true));
  EXPECT_NE(printed.str().find("an integer of at least 1"), std::string::npos);
}

TEST(ValidList, TheReferenceHasARowForEachEntry) {
  const std::string page = parameterReference(sampleValidList());
  for (const char* part :
       {"## Time\n\nThe grid.\n\n| Key |", "| Final Time | a number above 0 | 1 | The end. |\n",
        "| Steps | an integer of at least 1, or \"Automatic\" | \"Automatic\" | How many. |\n",
        "| Load File | a string | empty | The load, \\|b\\| > 0. |\n", "| NOX | a sublist"}) {
    EXPECT_NE(page.find(part), page.npos) << part << "\n" << page;
  }
}

}  // namespace
}  // namespace TimeSchur::Details
