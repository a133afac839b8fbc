#include "InputTesting.hpp"
#include "decks/TimeSchur_Override.hpp"
#include "lists/TimeSchur_Validation.hpp"

namespace TimeSchur::Details {
namespace {

class Override : public testing::Test {
 protected:
  void set(const std::string& assignment) { applyOverride(deck_, assignment, sampleValidList()); }

  ParameterList deck_;
};

TEST_F(Override, ReplacesAKeyHoweverItIsSpelt) {
  deck_.sublist("TIME").set("final time", 1.0);
  set("time / Final Time = 2");
  EXPECT_EQ(keysOf(deck_), Texts{"TIME"});
  EXPECT_EQ(keysOf(deck_.sublist("TIME")), Texts{"final time"});
  EXPECT_EQ(deck_.sublist("TIME").get<double>("final time"), 2);
}

TEST_F(Override, AddsAKeyWithTheValidType) {
  set("time/steps=1e3");
  set("Problem/Load File=007");
  set("Problem/Initial State={1, 2.5}");
  EXPECT_EQ(deck_.sublist("Time").get<long long>("Steps"), 1000);
  EXPECT_EQ(deck_.sublist("Problem").get<std::string>("Load File"), "007");
  EXPECT_EQ(arrayIn<double>(deck_.sublist("Problem"), "Initial State"), (Reals{1, 2.5}));
}

TEST_F(Override, UserNamesMatchExactlyAndKeepTheirPlace) {
  ParameterList& sides = deck_.sublist("Problem").sublist("Right-Hand Side");
  sides.set("x", "1").set("y", "2");
  set("Problem/right-hand side/x=t >= 1 ? y/2 : 0");
  set("Problem/Right-Hand Side/X=3");
  EXPECT_EQ(keysOf(sides), (Texts{"x", "y", "X"}));
  EXPECT_EQ(sides.get<std::string>("x"), "t >= 1 ? y/2 : 0");
  EXPECT_EQ(sides.get<std::string>("X"), "3");
}

TEST_F(Override, ForeignEntriesKeepTheirTypeOrTakeTheNaturalOne) {
  ParameterList& search = deck_.sublist("Solver").sublist("NOX").sublist("Search");
  search.set("Step", 0.5).set("Tries", 2);
  for (const char* tail : {"step=1", "Tries=1e2", "On=true", "N=3", "Tol=1e-3", "Kind=Full Step"}) {
    set(std::string("Solver/nox/search/") + tail);
  }
  EXPECT_EQ(search.get<double>("Step"), 1);
  EXPECT_EQ(search.get<int>("Tries"), 100);
  EXPECT_TRUE(search.get<bool>("On"));
  EXPECT_EQ(search.get<int>("N"), 3);
  EXPECT_EQ(search.get<double>("Tol"), 1e-3);
  EXPECT_EQ(search.get<std::string>("Kind"), "Full Step");
  EXPECT_TRUE(refuses([&] { set("Solver/NOX/Search/Tries=0.5"); }, {"Search/Tries", "whole"}));
}

TEST_F(Override, MistakesAreNamed) {
  EXPECT_TRUE(refuses([&] { set("Time/Steps"); }, {"List/Key=value"}));
  EXPECT_TRUE(refuses([&] { set("Time//Steps=1"); }, {"List/Key=value"}));
  EXPECT_TRUE(refuses([&] { set("Steps=1"); }, {"\"Time/Steps\""}));
  EXPECT_TRUE(refuses([&] { set("Time=1"); }, {"Time: is a sublist"}));
  EXPECT_TRUE(refuses([&] { set("Time/Steps/More=1"); }, {"Time/Steps: is a value"}));
  EXPECT_TRUE(refuses([&] { set("Time/Steps=1,000"); }, {"Time/Steps", "ambiguous"}));
  EXPECT_TRUE(refuses([&] { set("Time/Final Time=2x"); }, {"Time/Final Time", "trailing"}));
}

TEST_F(Override, LeavesAnExpressionAsTextWhichValidationRefuses) {
  set("Problem/Parameters/k=2*pi");
  EXPECT_EQ(deck_.sublist("Problem").sublist("Parameters").get<std::string>("k"), "2*pi");
  EXPECT_TRUE(refuses([&] { validated(deck_, sampleValidList()); }, {"Parameters/k", "trailing"}));
}

}  // namespace
}  // namespace TimeSchur::Details
