#include <gtest/gtest.h>

#include "adaptive/TimeSchur_MethodChoice.hpp"

namespace TimeSchur::Testing {
namespace {

using Details::Lane;
using Details::Method;
using Details::MethodChoice;

/// After a burst whose steps times the spectral radius were `stiffness`.
Method after(MethodChoice& choice, double stiffness) {
  Lane lane;
  lane.steps = 32;
  lane.stiffness = 32 * stiffness;
  choice.update(lane);
  return choice.method();
}

TEST(MethodChoice, GoesImplicitAtTheLimitOfStabilityAndBackBelowIt) {
  MethodChoice choice(Method::NonStiff);
  EXPECT_EQ(after(choice, 1), Method::NonStiff);
  EXPECT_EQ(after(choice, 6), Method::Stepper);
  EXPECT_EQ(after(choice, 1000), Method::Stepper);
  EXPECT_EQ(after(choice, 1), Method::NonStiff);
}

TEST(MethodChoice, AnInitialLayerDoesNotDelayTheReturnToTheImplicitMethod) {
  MethodChoice choice(Method::Stepper);
  EXPECT_EQ(after(choice, 1), Method::NonStiff);
  EXPECT_EQ(after(choice, 6), Method::Stepper);
}

TEST(MethodChoice, TrialsThatGainNothingGetRare) {
  MethodChoice choice(Method::NonStiff);
  int trials = 0;
  for (int burst = 0; burst < 1000; ++burst) trials += after(choice, 6) == Method::Stepper ? 1 : 0;
  EXPECT_EQ(trials, 9);  // after waits of 1, 2, 4, ..., 256 bursts
}

TEST(MethodChoice, TakesTheCheapPairWhileSwitchesLimitTheSteps) {
  MethodChoice choice(Method::NonStiff);
  Lane lane;
  lane.steps = lane.attempts = lane.switches = 32;
  for (int burst = 0; burst < 3; ++burst) {
    choice.update(lane);
    EXPECT_EQ(choice.method(), Method::Short);
  }
  lane.switches = 8;
  choice.update(lane);
  EXPECT_EQ(choice.method(), Method::NonStiff);
}

TEST(MethodChoice, ALaneThatIsStuckGetsOneMoreChance) {
  MethodChoice choice(Method::NonStiff);
  Lane lane;
  for (const bool staysStuck : {false, true}) {
    lane.isStuck = true;
    choice.update(lane);
    EXPECT_EQ(choice.method(), Method::Stepper);
    EXPECT_EQ(lane.isStuck, staysStuck);
  }
}

}  // namespace
}  // namespace TimeSchur::Testing
