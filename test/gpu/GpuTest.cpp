// A GPU gives the CPU's answers. Without TimeSchur_GPU_KOKKOS, GuardedSpace stands in for it.

#include <cmath>
#include <cstdlib>

#include "Models.hpp"
#include "Solving.hpp"
#include "TimeSchur.hpp"
#include "TimeSchur_Operators.hpp"
#include "device/TimeSchur_Recycler.hpp"

namespace TimeSchur::Testing {
namespace {

const State atRest{0.1, 0.2, 0.2};
const State level(5, 1.0);

Model driven(double rate = 5) { return Details::makePropagator(Driven{rate}); }
Model chain(double lastMass = 1, int links = 5) {
  return Details::makePropagator(Chain{links, lastMass});
}

Deck on(const std::string& device, const Deck& deck) {
  return deck.with("Hierarchy/Device", device);
}
Deck inParallel(int count, double span) { return steps(count, span).strategy("Nonlinear Schur"); }
Deck tolerance(double span) {
  return until(span)
      .with("Time Step Control/Maximum Relative Error", 1e-8)
      .with("Time Step Control/Maximum Absolute Error", 1e-8)
      .strategy("Nonlinear Schur");
}

Result run(const Model& model, const Deck& deck, const State& start) {
  return Solver(world(), model, deck.list).solve(start);
}

/// Solves on the GPU, and expects the final state of sequential steps on the CPU.
Result likeCpu(const Model& model, const Deck& deck, const State& start, double within = 1e-8) {
  SCOPED_TRACE(testing::Message() << deck.list);
  Result gpu = run(model, on("GPU", deck), start);
  const Result cpu = run(model, on("CPU", deck.strategy("Sequential")), start);
  EXPECT_TRUE(gpu.converged) << gpu.message;
  EXPECT_NE(gpu.device, "CPU");
  EXPECT_EQ(cpu.device, "CPU");
  EXPECT_LT(2 * gpu.sequentialSteps, gpu.steps);
  EXPECT_LT(normwiseDistance(gpu.finalState, cpu.finalState), within);
  return gpu;
}

TEST(Gpu, EveryFamilyOfSteppersGivesTheCpusAnswerOnAGivenGrid) {
  for (const char* stepper : {"Backward Euler", "RK Explicit 4 Stage", "SDIRK 2 Stage 2nd order",
                              "Radau IIA", "DG", "BDF2"}) {
    likeCpu(driven(), inParallel(3001, 6).stepper(stepper), atRest);
    likeCpu(chain(), inParallel(1001, 6).stepper(stepper), level);
  }
  likeCpu(chain(0), inParallel(1001, 6), level);
}

TEST(Gpu, EveryIterationGivesTheCpusAnswer) {
  const Deck deck = inParallel(600, 2).levels(3, 7);
  likeCpu(driven(), deck.strategy("Newton-Schur").stepper("BDF").with("Stepper/Order", 4), atRest);
  likeCpu(driven(), deck.solver("Schur Level", 2), atRest);
  likeCpu(driven(), deck.solver("Linearization", "Picard-Newton"), atRest);
  likeCpu(driven(), deck.solver("Linearization", "Anderson"), atRest);
  likeCpu(driven(), deck.solver("NOX/Nonlinear Solver", "Trust Region Based"), atRest);
}

TEST(Gpu, LongSubdomainsStartFromTheCoarseModelOrFromForgetting) {
  const Result coarse = likeCpu(driven(), inParallel(100000, 6).levels(2, 1000), atRest);
  EXPECT_TRUE(coarse.history.front().coarse);
  EXPECT_LT(coarse.totalSteps, 2.5 * coarse.steps);
  EXPECT_GT(coarse.totalSteps, coarse.steps);
  EXPECT_EQ(likeCpu(driven(), inParallel(200000, 20000), atRest).windows, 1);
}

TEST(Gpu, HandsEveryPointOfAnUnevenGridToTheHost) {
  Teuchos::Array<double> times;
  for (int k = 0; k <= 500; ++k) times.push_back(0.01 * k + 0.003 * std::sin(k));
  const Deck deck = Deck().with("Time Step Control/Time Points", times).stepper("BDF2");
  for (const std::string& strategy : parallelStrategies) {
    const Deck windows = deck.strategy(strategy).solver("Maximum Window Steps", 300);
    const Result gpu = solved(driven(), on("GPU", windows), atRest);
    const Result cpu = solved(driven(), deck.strategy("Sequential"), atRest);
    EXPECT_NE(gpu.device, "CPU");
    EXPECT_LT(normwiseDistance(everyPoint(*gpu.trajectory), everyPoint(*cpu.trajectory)), 1e-8);
  }
}

TEST(Gpu, BothPairsGiveTheCpusAnswerFromATolerance) {
  const Result smooth = likeCpu(driven(), tolerance(20000).strategy("Automatic"), atRest, 1e-6);
  EXPECT_EQ(smooth.stepper, "Dormand-Prince 8");
  EXPECT_LT(smooth.totalSteps, 3 * smooth.steps);
  EXPECT_LT(smooth.criticalPathSteps, smooth.steps / 8);
  likeCpu(driven(1e4), tolerance(5000).stepper("Radau IIA"), atRest, 1e-6);
  EXPECT_TRUE(has(likeCpu(driven(1e4), tolerance(5000), atRest, 1e-6).stepper, "Radau"));
  likeCpu(chain(), tolerance(5000).stepper("Dormand-Prince 5"), level, 1e-6);
}

TEST(Gpu, StepsEndOnSwitches) {
  std::vector<double> times;
  for (int k = 1; k < 100000; ++k) times.push_back(0.05 * k);
  Solver solver(world(), driven(), on("GPU", tolerance(5000)).list);
  solver.setSwitchTimes(times);
  const Result result = solver.solve(atRest);
  EXPECT_NE(result.device, "CPU");
  EXPECT_GE(result.steps, 100000);
  EXPECT_LT(normwiseDistance(result.finalState, run(driven(), tolerance(5000), atRest).finalState),
            1e-6);
}

TEST(Gpu, SegmentsThatNeedTheHostVisitIt) {
  // Components pass below so large an absolute tolerance, and the host checks how they come back.
  const Deck loose = tolerance(20000).with("Time Step Control/Maximum Absolute Error", 3e-2);
  EXPECT_TRUE(
      likeCpu(driven(), loose.with("Time Step Control/Maximum Time Step", 0.1), atRest, 1e-6)
          .warning.empty());
}

TEST(Gpu, WhatCannotRunThereIsRefusedByName) {
  const auto why = [](const Model& model, const Deck& deck, const State& start, bool hasEvent) {
    return refusal([&] {
      Solver solver(world(), model, on("GPU", deck).list);
      solver.keepTrajectory();
      if (hasEvent) solver.setEvents({{"tick", nullptr, Event::Direction::Either, {0.5}}});
      solver.solve(start);
    });
  };
  EXPECT_TRUE(has(why(driven(), steps(100, 1), atRest, true), "events"));
  EXPECT_TRUE(has(why(driven(), until(1), atRest, false), "points of a solve from a tolerance"));
  EXPECT_TRUE(has(why(chain(1, 50), steps(100, 1), State(50, 1.0), false), "sparse models"));
  EXPECT_TRUE(has(why(ring(2, 0), steps(100, 1), {1, 1}, false), "no GPU kernels"));
  EXPECT_TRUE(has(refusal([] {
                    SpaceTimeMatrix(world(), ring(2, 0), on("GPU", steps(9, 1)).list).initialize();
                  }),
                  "no GPU kernels"));
}

/// The right-hand side, and each operator and its transpose on two columns: this rank's entries.
State operatorsOn(const std::string& device) {
  const auto matrix = Teuchos::rcp(
      new SpaceTimeMatrix(world(), driven(), on(device, steps(200, 1).levels(3, 5)).list));
  const auto waves = [](const Teuchos::RCP<const Operator::map_type>& map) {
    Operator::multivector_type x(map, 2);
    for (auto i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
      for (int c = 0; c < 2; ++c) x.replaceGlobalValue(i, c, std::sin(static_cast<double>(i + c)));
    }
    return x;
  };
  State entries;
  const auto note = [&](const Operator::multivector_type& y) {
    const auto values = y.get1dView();
    entries.insert(entries.end(), values.begin(), values.end());
  };
  matrix->initialize();
  matrix->setTrajectory(*waves(matrix->getDomainMap()).getVector(0));
  SchurComplement schur(matrix);
  Extension extension(matrix);
  Restriction restriction(matrix);
  Inverse inverse(matrix);
  for (Operator* op :
       std::vector<Operator*>{matrix.get(), &schur, &extension, &restriction, &inverse}) {
    op->compute();
    auto inDomain = waves(op->getDomainMap()), inRange = waves(op->getRangeMap());
    op->apply(inDomain, inRange);
    note(inRange);
    op->apply(inRange, inDomain, Teuchos::TRANS);
    note(inDomain);
  }
  note(*matrix->getRightHandSide(atRest));
  return entries;
}

TEST(Gpu, TheOperatorsGiveTheCpusValues) {
  EXPECT_LT(normwiseDistance(operatorsOn("GPU"), operatorsOn("CPU")), 1e-12);
}

TEST(Gpu, SpareBlocksKeepToTheirShareOfMemory) {
  const Details::Recycler recycler(256, 5000);
  std::vector<std::weak_ptr<void>> blocks;
  for (const std::size_t bytes : {1000, 2000, 4000, 4000}) {
    recycler.take(bytes, [&](std::size_t /*ample*/) {
      auto block = std::make_shared<char>();
      blocks.emplace_back(block);
      return block;
    });
  }
  ASSERT_EQ(blocks.size(), 3U);
  EXPECT_TRUE(blocks[0].expired() && blocks[1].expired() && !blocks[2].expired());
}

#ifdef TIMESCHUR_GUARDED_GPU

/// While it lives, the last rank's GPU has these bytes free.
struct FreeOnLastRank {
  explicit FreeOnLastRank(const char* bytes) {
    if (world()->getRank() + 1 == world()->getSize()) setenv("TEST_GPU_BYTES", bytes, 1);
  }
  ~FreeOnLastRank() { unsetenv("TEST_GPU_BYTES"); }
};

TEST(Gpu, EachRankOfANodeAsksForItsOwn) {
  EXPECT_EQ(run(driven(), on("GPU", inParallel(100, 1)), atRest).device,
            "Guarded " + std::to_string(world()->getRank()) + " of " +
                std::to_string(world()->getSize()));
}

TEST(Gpu, OneThatIsMissingOrFullIsNamedOnEveryRank) {
  for (const auto& [bytes, cause] : {std::pair{"0", "no device"}, {"5e7", "only 50 MB"}}) {
    const FreeOnLastRank free(bytes);
    EXPECT_TRUE(has(refusal([] { run(driven(), on("GPU", steps(100, 1)), atRest); }), cause));
  }
}

TEST(Gpu, OneWithLittleMemoryGetsShorterWindows) {
  const Deck deck = steps(60000 * world()->getSize(), 3).strategy("Newton-Schur");
  EXPECT_EQ(likeCpu(driven(), deck, atRest).windows, 1);
  const FreeOnLastRank free("7e7");
  EXPECT_GT(likeCpu(driven(), deck, atRest).windows, 2);
}

TEST(Gpu, AutomaticTakesItOnlyForLongWorkAndDoesWithoutIt) {
  EXPECT_EQ(run(driven(), inParallel(3001, 6), atRest).device, "CPU");
  const Deck longWork = steps(2000000000, 6).solver("Maximum Window Steps", 1000000);
  const auto deviceOfFirstWindow = [&] {
    Solver solver(world(), driven(), longWork.strategy("Nonlinear Schur").list);
    solver.setMonitor([](const Result&) { return false; });
    const Result result = solver.solve(atRest);
    EXPECT_EQ(result.failure, Failure::Stopped) << result.message;
    return result.device;
  };
  EXPECT_NE(deviceOfFirstWindow(), "CPU");
  const FreeOnLastRank none("0");
  EXPECT_EQ(deviceOfFirstWindow(), "CPU");
}

#endif

}  // namespace
}  // namespace TimeSchur::Testing
