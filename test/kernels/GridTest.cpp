#include <gtest/gtest.h>

#include <random>

#include "grid/TimeSchur_Hierarchy.hpp"
#include "grid/TimeSchur_TimeGrid.hpp"

namespace TimeSchur::Details {
namespace {

TEST(TimeGrid, AStepSizeThatDividesTheSpanGivesNoExtraStep) {
  for (int n = 1; n <= 2000; ++n) {
    const TimeGrid grid = TimeGrid::byStepSize(0, 1, 1.0 / n);
    ASSERT_EQ(grid.steps(), n);
    ASSERT_EQ(grid.time(n), 1.0);
  }
}

TEST(TimeGrid, ALastShorterStepLandsOnTheFinalTime) {
  const TimeGrid grid = TimeGrid::byStepSize(1, 2, 0.3);
  EXPECT_EQ(grid.steps(), 4);
  EXPECT_NEAR(grid.stepSize(3), 0.1, 1e-15);
  EXPECT_EQ(grid.time(4), 2.0);
}

TEST(TimeGrid, ListedPointsMayStartAtAnyNumber) {
  const TimeGrid grid = TimeGrid::byPoints({1, 2, 4}, 10);
  EXPECT_EQ(grid.steps(), 12);
  EXPECT_EQ(grid.stepSize(11), 2.0);
  EXPECT_EQ(grid.pointAtOrBefore(0), 10);
  EXPECT_EQ(grid.pointAtOrBefore(3.9), 11);
}

TEST(Hierarchy, CountsBeyond32Bits) {
  const Hierarchy hierarchy(10'000'000'001, {100'000, 1'000}, 7);
  EXPECT_EQ(hierarchy.elementCounts(), (std::vector<Index>{10'000'000'001, 100'001, 101}));
  EXPECT_EQ(hierarchy.finePoint(2, 100), 10'000'000'000);
  EXPECT_EQ(hierarchy.ownedPoints(0, 6).end, 10'000'000'002);
}

TEST(Hierarchy, EveryPointHasOneOwnerAndTheSameOnAllLevels) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<Index> ratios(random() % 4);
    for (Index& ratio : ratios) ratio = 1 + random() % 7;
    const Hierarchy hierarchy(1 + random() % 90, ratios, 1 + static_cast<int>(random() % 12));
    for (int level = 0; level < hierarchy.levels(); ++level) {
      Index next = 0;
      for (int rank = 0; rank < hierarchy.ranks(); ++rank) {
        const Interval own = hierarchy.ownedPoints(level, rank);
        ASSERT_EQ(own.begin, next);
        for (; next < own.end; ++next)
          ASSERT_EQ(hierarchy.owner(0, hierarchy.finePoint(level, next)), rank);
      }
      ASSERT_EQ(next, hierarchy.elements(level) + 1);
    }
  }
}

}  // namespace
}  // namespace TimeSchur::Details
