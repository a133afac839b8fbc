#include <gtest/gtest.h>

#include "adaptive/TimeSchur_StepController.hpp"
#include "simd/TimeSchur_Pack.hpp"

namespace TimeSchur::Testing {
namespace {

using Details::StepController;
using Memory = StepController::Memory<double>;

const StepController third(3, 100);  // so an error 16 times as large halves the step

TEST(StepController, AimsAtTheToleranceWithItsSafetyFactor) {
  EXPECT_DOUBLE_EQ(third.next(Memory{1}, 1.0, 1.0).stepSize, 0.8);
  EXPECT_DOUBLE_EQ(third.next(Memory{1}, 1.0, 1.0 / 16).stepSize, 1.6);
  EXPECT_DOUBLE_EQ(third.next(Memory{1}, 1.0, 16.0).stepSize, 0.4);
}

TEST(StepController, LimitsGrowthAndShrinking) {
  EXPECT_DOUBLE_EQ(third.next(Memory{1}, 1.0, 0.0).stepSize, 4);
  EXPECT_DOUBLE_EQ(third.next(Memory{1}, 1.0, HUGE_VAL).stepSize, 0.2);
}

TEST(StepController, DoesNotGrowRightAfterARejection) {
  const Memory rejected = third.next(Memory{1}, 1.0, 16.0);
  const Memory first = third.next(rejected, 0.4, 0.0);
  EXPECT_DOUBLE_EQ(first.stepSize, 0.4);
  EXPECT_DOUBLE_EQ(third.next(first, 0.4, 0.0).stepSize, 1.6);
}

TEST(StepController, FollowsAFallingTrend) {
  const Memory first = third.next(Memory{1}, 1.0, 1.0);
  EXPECT_DOUBLE_EQ(third.next(first, 0.8, 1.0).stepSize, 0.8 * 0.8 * 0.8);
}

TEST(StepController, LandsOnTheEndAndLeavesNoSliver) {
  EXPECT_EQ(third.endOfStep(0.0, 1.0, 0.3), 0.3);
  EXPECT_EQ(third.endOfStep(0.0, 1.0, 1.05), 1.05);
  EXPECT_EQ(third.endOfStep(0.0, 1.0, 1.2), 1.0);
  EXPECT_EQ(third.endOfStep(0.0, 500.0, 105.0), 100.0);
}

TEST(StepController, AStepCutShortKeepsTheSizeBeforeIt) {
  EXPECT_EQ(third.next(Memory{1}, 1e-6, 0.0).stepSize, 1);
}

TEST(StepController, ARejectedStretchIsNotTriedAgain) {
  EXPECT_LT(third.endOfStep(0.0, third.next(Memory{1}, 1.1, 1.001).stepSize, 1.1), 1.1);
}

TEST(StepController, EveryStepMovesTheTime) { EXPECT_GT(third.endOfStep(1e9, 1e-20, 2e9), 1e9); }

TEST(StepController, EachLaneDecidesAsIfAlone) {
  using Pack = Details::NativePack<2>;
  Pack errors = 0.0;
  for (int lane = 0; lane < Pack::lanes; ++lane) setLane(errors, lane, std::pow(7.0, lane - 2));
  const auto next = third.next(StepController::Memory<Pack>{1.0}, Pack(1.0), errors);
  for (int lane = 0; lane < Pack::lanes; ++lane) {
    const Memory alone = third.next(Memory{1}, 1.0, getLane(errors, lane));
    EXPECT_NEAR(getLane(next.stepSize, lane), alone.stepSize, 1e-14);
    EXPECT_EQ(getLane(next.growth, lane), alone.growth);
  }
}

}  // namespace
}  // namespace TimeSchur::Testing
