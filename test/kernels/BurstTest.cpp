#include <gtest/gtest.h>

#include "Compare.hpp"
#include "InitialState.hpp"
#include "Sweeping.hpp"

namespace TimeSchur::Testing {
namespace {

using namespace Details;

struct Advanced {
  std::vector<Lane> lanes;
  State states;
};

/// The pendulum, from the same state in each lane.
Advanced burst(const Scheme& scheme, const std::vector<Lane>& lanes, double tolerance, int steps) {
  const auto count = static_cast<Index>(lanes.size());
  const auto clocks = allocate<Lane>("lanes", count);
  const Array values = allocate("values", 6 * count + 2);
  std::copy(lanes.begin(), lanes.end(), clocks.data());
  std::copy_n(repeated(start, count).data(), 2 * count, values.data());
  std::fill_n(values.data() + 6 * count, 2, tolerance);
  Burst request;
  request.count = count;
  request.mostSteps = steps;
  request.tolerances = {0, values.data() + 6 * count};
  request.longestStep = HUGE_VAL;
  request.lanes = clocks.data();
  request.states = values.data();
  request.peaks = values.data() + 2 * count;
  request.troughs = values.data() + 4 * count;
  pendulum()->advanceAdaptively(scheme, request);
  return {{clocks.data(), clocks.data() + count}, {values.data(), values.data() + 2 * count}};
}

TEST(Burst, EachEstimateHasItsDeclaredOrder) {
  int pairs = 0;
  for (const auto& [name, scheme] : everyScheme()) {
    if (!scheme.isExplicit() || scheme.estimateOrder == 0) continue;
    ++pairs;
    const auto estimate = [&, &scheme = scheme](double h) {
      return burst(scheme, {{1, 1 + h, {h}}}, 1, 1).lanes[0].largestError;
    };
    const auto slope = [&](double h) { return std::log2(estimate(h) / estimate(h / 2)); };
    if (scheme.hasRoughEstimate) {
      // The discount of the fifth-order estimate is limited, so short steps show that order.
      EXPECT_GT(slope(1.2), scheme.estimateOrder + 1) << name;
      EXPECT_NEAR(slope(0.2), 6, 0.1) << name;
    } else {
      EXPECT_NEAR(slope(0.02), scheme.estimateOrder + 1, 0.7) << name;
    }
  }
  EXPECT_EQ(pairs, 5);
}

TEST(Burst, EachLaneKeepsItsOwnClock) {
  const Scheme pair = Scheme::rungeKutta(Tableaus::dormandPrince8());
  std::vector<Lane> lanes(37);
  for (int k = 0; k < 37; ++k) lanes[k] = {0.3 * k, 0.5 * k + 0.1, {0.01 * (k + 1)}};
  const Advanced together = burst(pair, lanes, 1e-10, 1000);
  for (int k = 0; k < 37; ++k) {
    const Lane& lane = together.lanes[k];
    const State exact = finalState(pendulum(), Scheme::rungeKutta(Tableaus::gauss(4)),
                                   TimeGrid::byCount(lanes[k].t, lane.end, 400), start);
    EXPECT_EQ(lane.t, lanes[k].end);
    EXPECT_EQ(lane.steps, burst(pair, {lanes[k]}, 1e-10, 1000).lanes[0].steps);
    EXPECT_LT(normwiseDistance({together.states[2 * k], together.states[2 * k + 1]}, exact), 1e-8);
  }
}

TEST(Burst, CountsRejectedStepsTowardsItsLimit) {
  const Lane lane =
      burst(Scheme::rungeKutta(Tableaus::dormandPrince8()), {{0, 100, {3}}}, 1e-12, 6).lanes[0];
  EXPECT_EQ(lane.attempts, 6);
  EXPECT_GT(lane.steps, 0);
  EXPECT_LT(lane.steps, 6);
}

}  // namespace
}  // namespace TimeSchur::Testing
