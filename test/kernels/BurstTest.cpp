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

const double tight[] = {1e-10, 1e-10};

/// Segments of two unknowns across `lanes`, from the same state, and a request for their steps.
struct Spans {
  Spans(const std::vector<Lane>& lanes, int mostLegs) {
    Segments segments(static_cast<Index>(lanes.size()), 2, mostLegs, 1);
    Arena counter(nullptr);
    segments.place(counter);
    memory = allocate<char>("segments", static_cast<Index>(counter.used()));
    Arena arena(memory.data());
    segments.place(arena);
    for (Index k = 0; k < segments.count(); ++k)
      segments.start(k, {lanes[k], MethodChoice()}, lanes[k].t, lanes[k].end, start.data());
    request.segments = segments;
    request.due = segments.count();
    request.mostSteps = 32;
    request.mostAttempts = request.quietBursts = 1000000;
    request.tolerances = {0, tight};
    request.longestStep = HUGE_VAL;
  }

  ArrayOf<char> memory;
  Burst request;
};

/// x' = sin(t) - x, y' = -rate (y - x)
Model twoLags(double rate = 2) {
  return fromFunctions(
      {2,
       [=](double t, const double* u, double* f) {
         f[0] = std::sin(t) - u[0];
         f[1] = -rate * (u[1] - u[0]);
       },
       [=](double, const double*, double* j) { j[0] = -1, j[2] = rate, j[3] = -rate; }});
}

/// One burst of the pendulum.
Advanced burst(const Scheme& scheme, const std::vector<Lane>& lanes, double tolerance, int steps) {
  Spans own(lanes, 1);
  const double absolute[] = {tolerance, tolerance};
  own.request.tolerances.absolute = absolute;
  own.request.mostSteps = steps;
  own.request.isReviewed = true;
  pendulum()->advanceAdaptively(scheme, own.request);
  const Segments& segments = own.request.segments;
  Advanced advanced;
  for (Index k = 0; k < segments.count(); ++k) {
    advanced.lanes.push_back(segments.lane(k));
    advanced.states.insert(advanced.states.end(), segments.laneState(k), segments.laneState(k) + 2);
  }
  return advanced;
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

TEST(Burst, OneLaunchTakesASegmentToItsEndAndARestartStopsWhereItRejoins) {
  const Scheme pair = Scheme::rungeKutta(Tableaus::dormandPrince8());
  const Model decay = twoLags();
  for (const int legs : {1, 8, 1000}) {
    Spans own({{0, 1000, {0.01}}}, legs);
    const Segments& segments = own.request.segments;
    decay->advanceAdaptively(pair, own.request);
    ASSERT_TRUE(segments.hasReachedEnd(0));
    const Index whole = std::exchange(segments.course(0).work.steps, 0);
    EXPECT_EQ(segments.tally(0).attempts, whole);

    const double moved[] = {3, -2};
    segments.restart(0, moved, false);
    decay->advanceAdaptively(pair, own.request);
    ASSERT_TRUE(segments.hasReachedEnd(0));
    // The start fades below 1e-11 by t = 27. One leg has no place to rejoin at.
    EXPECT_EQ(segments.course(0).work.steps<whole / 20, legs> 1) << legs;
    EXPECT_NEAR(segments.tally(0).attempts, whole, 0.02 * whole);
    EXPECT_NEAR(segments.state(0)[0], (std::sin(1000.0) - std::cos(1000.0)) / 2, 1e-9);
  }
}

TEST(Burst, ASegmentChangesItsMethodWithinTheKernel) {
  Spans own({{0, 10, {1e-6}}}, 1);
  own.request.method = Method::NonStiff;
  own.request.switchesMethod = true;
  Course& course = own.request.segments.course(0);
  course.last.choice = MethodChoice(Method::NonStiff);
  twoLags(1e6)->advanceAdaptively(Scheme::rungeKutta(Tableaus::dormandPrince8()), own.request);
  EXPECT_EQ(course.last.choice.method(), Method::Stepper);
  EXPECT_FALSE(course.awaitsReview);
  EXPECT_LT(course.last.lane.t, 0.01);
}

}  // namespace
}  // namespace TimeSchur::Testing
