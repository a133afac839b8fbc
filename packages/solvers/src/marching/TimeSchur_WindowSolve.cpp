#include "marching/TimeSchur_WindowSolve.hpp"

#include <algorithm>

#include "nonlinear/TimeSchur_AffineMaps.hpp"
#include "nonlinear/TimeSchur_NestedMaps.hpp"
#include "nonlinear/TimeSchur_OuterIteration.hpp"
#include "planning/TimeSchur_Planner.hpp"
#include "schur/TimeSchur_Coarsening.hpp"
#include "schur/TimeSchur_IdentitySystem.hpp"

namespace TimeSchur::Details {
namespace {

constexpr int coarseIterations = 6;

/// 1.5 times the steps in which a perturbation decays to 1/100 of the stopping tolerance. The
/// margin is there because the prediction damps more than the solution, and too few steps cost a
/// whole sweep.
Index memorySteps(const Context& context, const WindowTask& task) {
  const TimeGrid& grid = context.settings.grid;
  const double duration = grid.time(task.front.point + task.steps) - task.front.time;
  const double fraction =
      1.5 *
      task.forgetting.memory(std::max(1e-2 * context.settings.nonlinear.relativeTolerance, 1e-15)) /
      duration;
  return 1 + static_cast<Index>(std::min(fraction, 1.0) * static_cast<double>(task.steps));
}

HierarchySettings hierarchyFor(const Context& context, const WindowTask& task) {
  HierarchySettings settings = context.settings.hierarchy;
  if (!task.forgetting.settles() || !settings.ratios.empty()) return settings;
  const Index subdomains = subdomainsThatForget(
      static_cast<double>(task.steps), static_cast<double>(memorySteps(context, task)),
      context.integrator.windowCosts().lanes() * context.comm.size());
  settings.ratios = {divideUp(task.steps, std::max<Index>(subdomains, 1))};
  settings.balancesUpperLevels = true;
  return settings;
}

class WindowSolve {
 public:
  WindowSolve(const Context& context, const WindowTask& task, int level)
      : context_(context),
        settings_(context.settings.nonlinear),
        model_(context.integrator.model()),
        size_(model_.traits().size),
        history_(model_.traits().history),
        task_(task),
        front_(task.front),
        window_{context.settings.grid, task.front.point,
                Level(context.comm,
                      std::make_shared<Hierarchy>(chooseHierarchy(
                          hierarchyFor(context, task), task.steps, context.integrator.windowCosts(),
                          context.comm.size(), std::max(level + 1, 2))),
                      0, context.integrator.windowCosts().device())},
        level_(window_.steps.at(level)),
        // From a zero guess, an equilibrium would come out as a sum of large terms, whose round-off
        // grows if it is unstable.
        startsFromZero_(model_.traits().isLinear &&
                        !context.comm.all(model_.isAtRest(front_.time, front_.state.data()))) {}

  Attempt run() {
    if (context_.storesPoints && level_.index() > 0) trajectory_ = window_.steps.makeValues(size_);
    attempt_.innerIterations.resize(std::max(level_.index() - 1, 0), 0);
    std::unique_ptr<ElementMaps> maps = mapsOf(level_.index());

    if (startsFromZero_ && maps->isAssembled() && !trajectory_.isAllocated() &&
        settings_.linearization == Linearization::Newton) {
      maps = std::make_unique<AffineMaps>(std::move(maps));
    }
    const NonlinearSettings limited = withinOneWindow(settings_, *maps, task_.forgetting.settles());
    LevelProblem problem(*maps, window_, context_.integrator, limited);

    const std::unique_ptr<ElementMaps> coarse =
        wantsCoarseModel() ? model_.coarseMaps(context_.integrator, window_) : nullptr;
    const PointValues guess = coarse                       ? guessFrom(*coarse, problem)
                              : task_.forgetting.settles() ? guessByForgetting(problem)
                                                           : guessOn(level_);
    const Outcome outcome = iterate(problem, guess, limited, task_.damped);
    record(outcome, false);
    attempt_.convergedFast = convergesFast(outcome.iterations, settings_);
    attempt_.prefersSequential = outcome.prefersSequential;
    attempt_.finiteSteps = level_.finePoint(outcome.finiteUpTo);
    attempt_.progress = keep(outcome);
    return attempt_;
  }

 private:
  std::unique_ptr<ElementMaps> mapsOf(int level) {
    if (level <= 1) return model_.maps(context_.integrator, window_, level, trajectory_);
    return std::make_unique<NestedMaps>(mapsOf(level - 1), guessOn(level_.at(level - 1)), window_,
                                        context_.integrator, settings_,
                                        attempt_.innerIterations[level - 2]);
  }

  PointValues guessOn(const Level& level) const {
    PointValues guess = startsFromZero_ ? level.makeValues(history_ * size_)
                                        : window_.valuesOn(level, task_.guess, history_);
    if (startsFromZero_) guess.fill(0);  // then the update is the solution, with no cancellation
    guess.setFirst(level.firstEnd(), front_.state.data());
    return guess;
  }

  bool wantsCoarseModel() const {
    return !task_.forgetting.settles() && level_.index() <= 1 && level_.hierarchy().levels() > 1 &&
           settings_.predictsGuess && settings_.linearization == Linearization::Newton;
  }

  PointValues guessFrom(ElementMaps& maps, LevelProblem& realProblem) {
    // The update that meets this tolerance is still applied, and leaves about its square.
    NonlinearSettings loose = settings_;
    loose.relativeTolerance = 1e-7;
    loose.residualTolerance.reset();
    loose.maximumIterations = coarseIterations;
    // The user's solver and status tests are about the real problem.
    loose.nox = Teuchos::ParameterList();
    if (settings_.nox.isSublist("Printing"))
      loose.nox.set("Printing", settings_.nox.sublist("Printing"));

    LevelProblem problem(maps, window_, context_.integrator, loose);
    const Outcome outcome = iterate(problem, guessOn(maps.level()), loose);
    record(outcome, true);
    if (!outcome.failure.empty()) return guessOn(level_);
    if (level_.index() == 1) {
      realProblem.borrowJacobian(outcome.jacobian);
      return outcome.x;
    }
    PointValues extended = level_.makeValues(size_);
    extended.setFirst(level_.firstEnd(), front_.state.data());
    model_.maps(context_.integrator, window_, 1, extended)->evaluate(outcome.x, Tangent::None);
    return extended;
  }

  /// Steps to each cut from one memory before it. If that suffices and nothing stays, the sweep
  /// needs no tangents to be judged.
  PointValues guessByForgetting(LevelProblem& problem) {
    const PointValues starts = guessOn(level_);
    PointValues guess = starts.copy();
    Sweep sweep = window_.sweepAcross(level_);
    const Index memory = memorySteps(context_, task_);
    const Index length = std::min(memory, sweep.stride);
    sweep.firstStep += sweep.stride - length;
    sweep.mostSteps = length;
    sweep.starts = starts.at(level_.firstEnd());
    sweep.ends = guess.at(level_.firstEnd());
    // The window's last subdomain may be shorter than the others.
    Sweep last = sweep;
    last.segments = sweep.segments > 0 &&
                            sweep.end(sweep.segments - 1) - sweep.begin(sweep.segments - 1) < length
                        ? 1
                        : 0;
    sweep.segments -= last.segments;
    last.firstStep = sweep.endStep - length;
    last.starts += sweep.segments * guess.width();
    last.ends += sweep.segments * guess.width();
    SweepTotal work = context_.integrator.advanceInTotal(Method::Stepper, sweep);
    work.join(context_.integrator.advanceInTotal(Method::Stepper, last));
    context_.integrator.ledger()->addSharedTotal(work);
    if (task_.forgetting.isComplete() && length == memory)
      problem.borrowJacobian(std::make_shared<IdentitySystem>());
    return guess;
  }

  void record(const Outcome& outcome, bool coarse) {
    attempt_.iterations += outcome.iterations;
    // Seven iterations make up the overhead of a window.
    context_.integrator.addCost(windowOverhead * (3 + outcome.iterations) / 10);
    for (Iterate iterate : outcome.history) {
      iterate.coarse = coarse;
      attempt_.history.push_back(iterate);
    }
  }

  Progress keep(const Outcome& outcome) {
    Progress progress{window_.grid, front_, level_.hierarchy().elementCounts(),
                      false,        {},     outcome.failure};
    if (outcome.convergedUpTo == 0) return progress;
    progress.front.point = window_.gridPoint(level_, outcome.convergedUpTo);
    progress.front.time = window_.grid.time(progress.front.point);
    level_.broadcast(outcome.x, outcome.convergedUpTo, progress.front.state.data());
    noteMagnitudes(outcome);
    if (!context_.storesPoints) return progress;

    if (level_.index() == 0 && history_ == 1) {
      trajectory_ = outcome.x;
    } else {
      if (!trajectory_.isAllocated()) trajectory_ = window_.steps.makeValues(size_);
      copyCutsDown(level_, outcome.x, window_.steps, trajectory_);
    }
    trajectory_ = trajectory_.on(host());
    const Interval& own = window_.steps.points();
    const Index skipped = front_.point == 0 ? 0 : window_.steps.firstEnd();
    const Index begin = front_.point + own.begin + skipped;
    const Index end = std::min(front_.point + own.end, progress.front.point + 1);
    progress.points = {{begin, std::max(begin, end)}, trajectory_.at(skipped), trajectory_};
    return progress;
  }

  void noteMagnitudes(const Outcome& outcome) const {
    const Index count = std::max<Index>(
        std::min(level_.points().end, outcome.convergedUpTo + 1) - level_.points().begin, 0);
    const Index stride = 1 + count / 256;  // a sample is enough
    const Array found = allocate("magnitudes", size_, level_.device());
    level_.device().forEach(size_,
                            LargestOfEach{found.data(), outcome.x.data(), divideUp(count, stride),
                                          stride * outcome.x.width()});
    const Array sizes = found.on(host());
    context_.comm.maxInTime(sizes.data(), size_);
    context_.integrator.noteMagnitudes(sizes.data());
  }

  const Context& context_;
  const NonlinearSettings& settings_;
  const TimeModel& model_;
  int size_;
  int history_;
  const WindowTask& task_;
  const Front& front_;
  Window window_;
  Level level_;
  bool startsFromZero_;
  PointValues trajectory_;
  Attempt attempt_;
};

}  // namespace

Attempt solveWindow(const Context& context, const WindowTask& task) {
  const int level =
      task.strategy == Strategy::NewtonSchur ? 0 : context.settings.nonlinear.schurLevel;
  return WindowSolve(context, task, level).run();
}

}  // namespace TimeSchur::Details
