#include <gtest/gtest.h>

#include <cmath>

#include "Compare.hpp"
#include "simd/TimeSchur_Pack.hpp"

namespace TimeSchur::Testing {
namespace {

using namespace Details;

TEST(Pack, SineAndCosineKeepTheirDigitsAtLateTimes) {
  using Pack = NativePack<1>;
  for (int k = 0; k < 20000; ++k) {
    const double x = (k % 2 == 0 ? 1 : -1) * std::pow(10.0, -6 + 1e-3 * k);
    for (const double y : {x, std::round(x) * M_PI_2}) {
      EXPECT_NEAR(getLane(sin(Pack(y)), 0), std::sin(y), 3 * machineEpsilon) << y;
      EXPECT_NEAR(getLane(cos(Pack(y)), 0), std::cos(y), 3 * machineEpsilon) << y;
    }
  }
  EXPECT_TRUE(std::isnan(getLane(sin(Pack(HUGE_VAL)), 0)));
}

// A lane that has diverged sends its neighbours to the fallback too.
TEST(Pack, TrigonometryIsRightBesideADivergedLane) {
  using Pack = NativePack<1>;
  for (const double diverged : {1e13, -1e300, HUGE_VAL, std::nan("")}) {
    for (const double x : {0.5, -100.0, 9e5, 3e6, -5e6, 1e9}) {
      Pack angles(x);
      setLane(angles, 1, diverged);
      EXPECT_DOUBLE_EQ(getLane(sin(angles), 0), std::sin(x)) << x;
      EXPECT_DOUBLE_EQ(getLane(cos(angles), 0), std::cos(x)) << x;
      EXPECT_DOUBLE_EQ(getLane(tan(angles), 0), std::tan(x)) << x;
    }
  }
}

}  // namespace
}  // namespace TimeSchur::Testing
