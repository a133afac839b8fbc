// A program written against what release 0.2.0 added to TimeSchur::solvers.

#include <functional>
#include <string>

#include "Checks.hpp"
#include "TimeSchur.hpp"
#include "TimeSchur_Event.hpp"
#include "TimeSchur_Table.hpp"
#include "TimeSchur_TableFile.hpp"

namespace {

using namespace Release;
using namespace TimeSchur;
using Extrapolation = Table::Extrapolation;
using Interpolation = Table::Interpolation;

/// u' = source(t) - u in each cell. One type serves as a small and a large model, to compile once.
struct Cells {
  int count = 1;
  Table source;
  bool* sparsityWasAsked = nullptr;

  KOKKOS_FUNCTION int size() const { return count; }

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    for (int i = 0; i < count; ++i) dudt[i] = source(t) - u[i];
  }

  std::vector<int> sparsity(int row) const {
    if (sparsityWasAsked != nullptr) *sparsityWasAsked = true;
    return {row};
  }
};

HAS_TYPE(Result::totalSteps, Index);
HAS_TYPE(Result::eventCounts, std::vector<Index>);
HAS_TYPE(Result::eventTimes, std::vector<State>);
HAS_TYPE(Result::warning, std::string);

static_assert(std::is_default_constructible_v<Table> && std::is_copy_assignable_v<Table>);
HAS_TYPE(fixed<Table>()(0.5), double);
HAS_TYPE(fixed<Table>().firstTime(), double);
HAS_TYPE(fixed<Table>().lastTime(), double);
HAS_TYPE(fixed<Table>().switchTimes(0.0, 1.0), State);

HAS_TYPE(TableFile::path, std::string);
HAS_TYPE(TableFile::column, std::string);
HAS_TYPE(TableFile::timeColumn, std::string);
HAS_TYPE(TableFile::timeUnit, std::string);
HAS_TYPE(TableFile::interpolation, Interpolation);
HAS_TYPE(TableFile::extrapolation, Extrapolation);
HAS_TYPE(readTable(fixed<TableFile>(), *fixed<Comm>()), Table);

HAS_TYPE(Event::name, std::string);
HAS_TYPE(Event::when, std::function<double(double, const double*)>);
HAS_TYPE(Event::direction, Event::Direction);
HAS_TYPE(Event::times, State);
HAS_TYPE(Event::every, double);
HAS_TYPE(Event::set, std::function<void(double, double*)>);
HAS_TYPE(Event::stops, bool);
HAS_TYPE(some<Solver>().setSwitchTimes(fixed<State>()), void);
HAS_TYPE(some<Solver>().setEvents(fixed<std::vector<Event>>()), void);

Table constant(double value) { return {{0, 10}, {value, value}}; }

// The tolerance bounds each step's error, and those add up.
constexpr double controlled = 1e-6;

ParameterList underErrorControl(const std::string& strategy) {
  ParameterList list;
  list.sublist("Time Step Control").set("Final Time", 2.0).set("Maximum Relative Error", 1e-9);
  list.sublist("Nonlinear Solver").set("Strategy", strategy);
  return list;
}

TEST(Release, ATableInterpolatesAndExtrapolatesAsItIsTold) {
  const State times{1, 2, 4}, squares{1, 4, 16};
  const Table linear(times, squares);
  expectClose({linear.firstTime(), linear.lastTime(), linear(3.0)}, {1, 4, 10});
  EXPECT_TRUE(std::isnan(linear(5.0)));
  EXPECT_TRUE(std::isnan(Table()(0.0)));
  EXPECT_EQ(linear.switchTimes(1.5, 9), (State{2, 4}));

  const Table held(times, squares, Interpolation::Previous, Extrapolation::Hold);
  expectClose({held(0.0), held(2.0), held(3.9), held(5.0)}, {1, 4, 4, 16});
  const Table repeated(times, squares, Interpolation::Cubic, Extrapolation::Periodic);
  expectClose({repeated(3.0), repeated(6.0)}, {9, 9});
  EXPECT_EQ(repeated.switchTimes(3, 7.5), (State{4, 5, 7}));
  EXPECT_THROW(Table(State{2, 1}, State{0, 0}), InvalidInput);
}

TEST(Release, ATableIsReadFromAFile) {
  TableFile file{RELEASE_DATA "/0.2.0/logger.csv", "flow", "time"};
  const Table bySecond = readTable(file, *world());
  expectClose({bySecond.lastTime(), bySecond(2100.0)}, {20400, 0.5});
  EXPECT_TRUE(std::isnan(bySecond(-1.0)));

  file = {file.path, "2", "", "minutes", Interpolation::Previous, Extrapolation::Hold};
  const Table byMinute = readTable(file, *world());
  expectClose({byMinute(69.0), byMinute(71.0), byMinute(999.0)}, {1.5, 2.5, 3});
  file.column = "absent";
  EXPECT_THROW(readTable(file, *world()), InvalidInput);
}

TEST(Release, SwitchTimesRevealAShortPulse) {
  const Table pulse({0, 0.7, 0.7001, 2}, {0, 1e4, 0, 0}, Interpolation::Previous);
  for (const char* strategy : {"Sequential", "Nonlinear Schur"}) {
    SCOPED_TRACE(strategy);
    Solver solver(world(), Cells{1, pulse}, underErrorControl(strategy));
    solver.setSwitchTimes(pulse.switchTimes(0, 2));
    const Result result = solver.solve({1.0});
    expectClose(result.finalState, {std::exp(-2) + 1e4 * std::exp(-1.3) * std::expm1(1e-4)},
                controlled);
    EXPECT_GE(result.totalSteps, result.steps);
  }
}

TEST(Release, EventsResetTheStateAndStopTheRun) {
  const auto half = [](double /*t*/, const double* u) { return u[0] - 0.5; };
  Event refill{"refill", half, Event::Direction::Falling};
  refill.set = [](double /*t*/, double* u) { u[0] = 1; };
  const Event never{"never", [](double /*t*/, const double* u) { return -u[0]; },
                    Event::Direction::Rising};
  Event tick{"tick"};
  tick.every = 0.75;
  EXPECT_EQ(tick.direction, Event::Direction::Either);
  const Event end{"end", nullptr, Event::Direction::Either, {1.75}, 0, nullptr, true};
  for (const char* strategy : {"Sequential", "Nonlinear Schur"}) {
    SCOPED_TRACE(strategy);
    Solver solver(world(), Cells{1, constant(0)}, underErrorControl(strategy));
    solver.setEvents({refill, never, tick, end});
    const Result result = solver.solve({1.0});
    ASSERT_TRUE(result.converged) << result.message;
    expectClose({result.finalTime, result.finalState[0]}, {1.75, 4 * std::exp(-1.75)}, controlled);
    ASSERT_EQ(result.eventCounts, (std::vector<Index>{2, 0, 2, 1}));
    expectClose(result.eventTimes[0], {std::log(2), std::log(4)}, controlled);
    expectClose(result.eventTimes[2], {0.75, 1.5});
  }
}

TEST(Release, ALargeFunctorIsSolvedWithItsSparsity) {
  constexpr int cells = 600, steps = 64;
  const State start(cells, 1), want(cells, 3 - 2 * std::pow(1 + 2.0 / steps, -steps));
  ParameterList list;
  list.sublist("Time Step Control").set("Final Time", 2.0).set("Number of Time Steps", steps);
  list.sublist("Stepper").set("Stepper Type", "Backward Euler");
  expectClose(Solver(world(), Cells{cells, constant(3)}, list).solve(start).finalState, want);

  list.sublist("Nonlinear Solver").set("Strategy", "Nonlinear Schur");
  list.sublist("Linear Solver").set("Type", "Belos");
  bool wasAsked = false;
  const Result result = Solver(world(), Cells{cells, constant(3), &wasAsked}, list).solve(start);
  expectClose(result.finalState, want);
  EXPECT_TRUE(wasAsked);
  EXPECT_GT(result.spatialSolves, 0);
}

TEST(Release, ATempusListGivesTheStepsAndTheStepper) {
  ParameterList list = readDeck(RELEASE_DATA "/0.2.0/tempus.yaml", *world());
  list.remove("Problem");
  const Result result = Solver(world(), Cells{1, constant(0)}, list).solve({1.0});
  EXPECT_EQ(result.finalTime, 1.5);
  expectClose(result.finalState, {std::pow((32 - 0.4) / (32 + 0.6), 32)});
}

}  // namespace
