// The other tests are only as sharp as these distances.

#include <gtest/gtest.h>

#include "Compare.hpp"

namespace TimeSchur::Testing {
namespace {

TEST(Distance, ByComponentSeesASmallComponentBesideALargeOne) {
  const Values want{1, 1e-20};
  const Values got{1, 2e-20};
  EXPECT_DOUBLE_EQ(componentDistance(got, want), 1);
  EXPECT_DOUBLE_EQ(fieldDistance(got, want), 1e-20);
}

TEST(Distance, AlongATrajectorySeesTheEndOfADecay) {
  const Values want{1, 1e-10, 1e-20, 1e-20};
  const Values got{1, 1e-10, 1e-20, 2e-20};
  EXPECT_DOUBLE_EQ(componentDistance(got, want, 1), 1);
  EXPECT_DOUBLE_EQ(fieldDistance(got, want, 1), 1);
  EXPECT_DOUBLE_EQ(normwiseDistance(got, want), 1e-20);
}

TEST(Distance, AtAZeroCrossingIsRelativeToTheNeighbours) {
  EXPECT_DOUBLE_EQ(componentDistance({2, 1, 1e-12, -1}, {2, 1, 0, -1}, 1), 1e-12);
}

TEST(Distance, IsInfiniteForNaNAndForMissingValues) {
  EXPECT_EQ(componentDistance({1, NAN}, {1, 1}), HUGE_VAL);
  EXPECT_EQ(componentDistance({1, 1}, {1, NAN}), HUGE_VAL);
  EXPECT_EQ(componentDistance({1}, {1, 1}), HUGE_VAL);
  EXPECT_EQ(componentDistance({}, {}), HUGE_VAL);
}

}  // namespace
}  // namespace TimeSchur::Testing
