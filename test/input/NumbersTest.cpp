#include <cmath>
#include <cstring>
#include <random>

#include "InputTesting.hpp"
#include "text/TimeSchur_Numbers.hpp"
#include "text/TimeSchur_Text.hpp"

namespace TimeSchur::Details {
namespace {

using Cases = std::vector<std::pair<std::string, std::string>>;

TEST(Numbers, RealsWithOneMeaningAreRead) {
  const std::vector<std::pair<std::string, double>> cases = {{" 3 ", 3},
                                                             {"+.5", 0.5},
                                                             {"5.", 5},
                                                             {"2d-1", 0.2},
                                                             {"1E+3", 1000},
                                                             {"0,2", 0.2},
                                                             {"-0,125", -0.125},
                                                             {"1,5e3", 1500},
                                                             {"1.000", 1},
                                                             {"1234,567", 1234.567},
                                                             {"\u22122", -2},
                                                             {"2\u00A0", 2},
                                                             {"0e999999999999999999999", 0}};
  for (const auto& [text, value] : cases) EXPECT_EQ(parseReal(text), value) << text;
}

TEST(Numbers, OtherRealsAreRefusedWithTheCause) {
  const Cases cases = {{"1,000", "ambiguous"},  {"-12,345", "ambiguous"}, {"0.2x", "trailing"},
                       {"1/3", "trailing"},     {"1e", "trailing"},       {"1 000", "trailing"},
                       {"1,000.5", "trailing"}, {"0x10", "trailing"},     {"NaN", "not finite"},
                       {"-inf", "not finite"},  {"1e999", "overflows"},   {"1e-999", "underflows"},
                       {"", "not a number"},    {".", "not a number"},    {"+-1", "not a number"}};
  for (const auto& c : cases) {
    EXPECT_TRUE(refuses([&] { parseReal(c.first); }, {c.first, c.second}));
    EXPECT_FALSE(tryParseReal(c.first)) << c.first;
  }
}

TEST(Numbers, IntegersAreExact) {
  EXPECT_EQ(parseInteger("1e6"), 1000000);
  EXPECT_EQ(parseInteger("2.5e3"), 2500);
  EXPECT_EQ(parseInteger("1200e-2"), 12);
  EXPECT_EQ(parseInteger("-007.0"), -7);
  EXPECT_EQ(parseInteger("9007199254740993"), 9007199254740993);
  EXPECT_EQ(parseInteger("9223372036854775807"), std::numeric_limits<long long>::max());
}

TEST(Numbers, OtherIntegersAreRefusedWithTheCause) {
  const Cases cases = {{"2.5", "whole"},        {"1.00000000000000000001", "whole"},
                       {"10.000", "ambiguous"}, {"9223372036854775808", "overflows"},
                       {"1,000", "ambiguous"},  {"1e400", "overflows"}};
  for (const auto& c : cases) {
    EXPECT_TRUE(refuses([&] { parseInteger(c.first); }, {c.first, c.second}));
  }
}

TEST(Numbers, EveryFiniteDoubleSurvivesFormatting) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 20000; ++i) {
    const auto bits = random();
    double value = 0;
    std::memcpy(&value, &bits, sizeof value);
    if (!std::isfinite(value)) continue;
    ASSERT_EQ(parseReal(formatReal(value)), value);
  }
}

TEST(Numbers, ListsAreReadInTheUsualNotations) {
  for (const char* text : {"{1, 2}", "{1,2}", "[1, 2,]", "1, 2", " 1\n 2 ", "1;2", "1.0,2.0"}) {
    EXPECT_EQ(parseReals(text), (Reals{1, 2})) << text;
  }
  EXPECT_EQ(parseReals("0,5; 1,5"), (Reals{0.5, 1.5}));
  EXPECT_EQ(parseReals("{ }"), Reals{});
  EXPECT_EQ(parseIntegers("4,8"), (Integers{4, 8}));
}

TEST(Numbers, ListsWithTwoReadingsAreRefused) {
  for (const char* text : {"0,5", "{0,5, 1,5}", "{1,000}", "{0,05}", "1,000,000", "1 000"}) {
    EXPECT_TRUE(refuses([&] { parseReals(text); }, {"ambiguous"})) << text;
  }
  EXPECT_TRUE(refuses([] { parseIntegers("16,128"); }, {"ambiguous"}));
  EXPECT_TRUE(refuses([] { parseReals("0,5 1,5"); }, {"item 2"}));
  EXPECT_TRUE(refuses([] { parseReals("{1,, 2}"); }, {"empty item"}));
  EXPECT_TRUE(refuses([] { parseReals("{1, 2"); }, {"does not end"}));
  EXPECT_TRUE(refuses([] { parseReals("{"); }, {"does not end"}));
}

TEST(Names, TheNearestIsOfferedOnlyWhenClose) {
  const Texts names = {"Final Time", "Initial Time", "Coarsening Ratio", "rate"};
  EXPECT_EQ(nearestName("fianl_time", names), "Final Time");
  EXPECT_EQ(nearestName("Ratio", {"Levels", "Coarsening Ratio"}), "Coarsening Ratio");
  EXPECT_EQ(nearestName("rtae", names), "rate");
  EXPECT_EQ(nearestName("Verbosity", names), std::nullopt);
}

}  // namespace
}  // namespace TimeSchur::Details
