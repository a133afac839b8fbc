#include "marching/TimeSchur_March.hpp"

#include <algorithm>

#include "device/TimeSchur_Recycler.hpp"
#include "marching/TimeSchur_Warning.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

constexpr std::size_t longestHistory = 100000;
constexpr Index windowsBetweenSettlements = 1024;  // bounds the memory of the ledger

}  // namespace

March::March(const std::shared_ptr<const Discretization>& discretization, const Hooks& hooks,
             const std::vector<double>& initialState)
    : hooks_(hooks),
      integrator_(*discretization->model, discretization->comm, hooks.schedule),
      context_{discretization->comm, discretization->settings, integrator_, hooks.wantsPoints()},
      delivery_(discretization, hooks),
      devices_(integrator_, context_.settings, context_.storesPoints) {
  const Settings& settings = context_.settings;
  const int ranks = context_.comm.size();
  if (!settings.errorControl && settings.grid.steps() > 0 &&
      settings.nonlinear.strategy != Strategy::Sequential) {
    devices_.choose([&] {
      const Costs& costs = integrator_.windowCosts();
      return std::min(relativeCost(settings, costs, ranks), 1.0) * costs.step() *
             static_cast<double>(settings.grid.steps());
    });
  }
  const Plan plan =
      !settings.errorControl && !hooks.schedule.events().empty()
          ? Plan{Strategy::Sequential,
                 "events add points to a given grid; from a tolerance they run in parallel"}
          : chooseStrategy(settings, integrator_.model(), integrator_.windowCosts(), ranks);
  strategy_ = plan.strategy;
  mayReconsider_ = plan.isCostBased && (settings.nonlinear.adaptsWindows || settings.errorControl);
  noteStrategy(plan.strategy, plan.reason);
  result_.stepper = integrator_.traits().stepper;

  if (strategy_ == Strategy::NonlinearSchur)
    result_.innerIterations.resize(settings.nonlinear.schurLevel - 1, 0);

  front_.time = settings.grid.time(0);
  for (int back = 0; back < integrator_.traits().history; ++back) {
    front_.state.insert(front_.state.end(), initialState.begin(), initialState.end());
  }
  integrator_.noteInitialState(initialState.data());
  result_.eventCounts.resize(hooks.schedule.events().size(), 0);
  result_.eventTimes.resize(hooks.schedule.events().size());
}

Result March::run(double start) {
  const HostRecycling recycling;

  const bool choosesSteps = context_.settings.errorControl.has_value();
  const std::unique_ptr<Stepping> stepping =
      choosesSteps ? stepFromTolerances(*this) : stepOnGrid(*this);
  while (!isOver()) {
    const bool triesWindows = !isSequential() || (choosesSteps && mayReconsider_);
    if (triesWindows && control_.sequentialSteps() == 0) {
      stepping->attemptWindow();
    } else {
      stepping->stepSequentially();
    }
  }
  if (front_.point == 0) {
    const StoredPoints initial =
        shareOf(context_.comm, front_.state.data(), 0, 1, integrator_.traits().size);
    fail(delivery_.deliver(front_, {context_.settings.grid, front_, {}, false, initial, {}}),
         Failure::CallbackThrew);
  }
  result_.trajectory = delivery_.kept();
  result_.solveSeconds = MPI_Wtime() - start - delivery_.seconds();
  return summary();
}

void March::noteStrategy(Strategy strategy, const std::string& reason) {
  result_.strategy = nameOf(strategy);
  result_.strategyReason = reason;
  result_.simdWidth = strategy == Strategy::Sequential ? 1 : integrator_.traits().vectorWidth;
}

Index March::largestWindow(Strategy strategy, bool keepsPoints) const {
  const Costs& costs =
      strategy == Strategy::Sequential ? integrator_.model().costs() : integrator_.windowCosts();
  // A trajectory that is kept whole on the host anyway need not be cut up.
  const bool isKeptInPlace =
      hooks_.keepsTrajectory && !context_.settings.errorControl && costs.device().isHost();
  return Details::largestWindow(context_.settings, strategy, costs, context_.comm.size(),
                                keepsPoints || (context_.storesPoints && !isKeptInPlace));
}

std::optional<Path> March::userGuess(double time) const {
  if (!hooks_.guess || !trustsUserGuess_ ||
      hooks_.guess->discretization->settings.direction != context_.settings.direction)
    return std::nullopt;
  if (front_.time >= hooks_.guess->grid.time(hooks_.guess->points.end - 1)) return std::nullopt;
  return hooks_.guess->sample(front_.time, time);
}

void March::noteInnerIterations(const std::vector<Index>& byLevel) {
  for (std::size_t k = 0; k < byLevel.size(); ++k) result_.innerIterations[k] += byLevel[k];
}

void March::noteIterations(int iterations, const std::vector<Iterate>& history, bool converged) {
  result_.nonlinearIterations += iterations;
  for (Iterate iterate : history) {
    iterate.window = result_.windows;
    if (history_.size() < longestHistory) history_.push_back(iterate);
  }
  trustsUserGuess_ = trustsUserGuess_ && converged;
}

void March::accept(const Progress& progress) {
  const Index steps = progress.front.point - front_.point;
  if ((steps > 0 || !failure_.empty()) &&
      (result_.levels.empty() || progress.levels[0] > result_.levels[0])) {
    result_.levels = progress.levels;
  }
  noteEvents(progress.events);
  if (steps == 0) {
    if (!stoppedBy_.empty()) front_.state = progress.front.state;
    return;
  }
  const Front from = std::exchange(front_, progress.front);
  if (++result_.windows % windowsBetweenSettlements == 0)
    integrator_.ledger()->settle(context_.comm);
  const Device& device = integrator_.windowCosts().device();
  if (progress.isSequential) {
    result_.sequentialSteps += steps;
  } else if (!device.isHost()) {
    result_.device = device.name();
  }
  integrator_.noteMagnitudes(front_.state.data());
  fail(delivery_.deliver(from, progress), Failure::CallbackThrew);
  noteFront();
  const Delivery::Answer answer = delivery_.askMonitor(result_);
  fail(answer.error, Failure::CallbackThrew);
  if (!answer.goesOn && !isOver()) fail("the solve was interrupted", Failure::Stopped);
}

void March::noteEvents(const EventLog& log) {
  for (std::size_t k = 0; k < log.counts.size(); ++k) result_.eventCounts[k] += log.counts[k];
  for (const Firing& firing : log.first) {
    std::vector<double>& times = result_.eventTimes[firing.event];
    if (times.size() < EventLog::mostTimes)
      times.push_back(context_.settings.signedTime(firing.time));
  }
}

void March::noteHalt(const Checkpoint& last) {
  if (last.halt == Halt::None) return;
  const std::string event = text("the event \"", hooks_.schedule.events()[last.haltedBy].name, '"');
  if (last.halt == Halt::Stopped) {
    stoppedBy_ = text(", where ", event, " stops the run");
  } else if (last.halt == Halt::Zeno) {
    fail(text("the firings of ", event,
              " pile up without end in a finite time, or leave the solution to sink through the "
              "zero of its \"When\". Let its \"Set\" choose a mode that holds the motion at rest, "
              "or move it past that zero; or \"Stop\" the run before"));
  } else {
    fail(text("the \"When\" of ", event,
              " is NaN, or its \"Set\" leaves a state at which a step is not finite"));
  }
}

void March::warn(const std::string& warning) {
  if (result_.warning.empty()) result_.warning = warning;
}

void March::noteErrorEstimate(double error) {
  result_.errorEstimate = std::max(result_.errorEstimate.value_or(0), error);
}

void March::fail(const std::string& reason, Failure kind) {
  if (!failure_.empty() || reason.empty()) return;
  failure_ = reason;
  result_.failure = kind;
}

bool March::modelThrew() {
  const std::string error = context_.comm.firstMessage(integrator_.error());
  if (error.empty()) return false;
  const bool isRefusal = context_.comm.any(integrator_.isRefusal());
  fail(error, isRefusal ? Failure::NoSolution : Failure::ModelThrew);
  return true;
}

void March::reconsiderStrategy(bool isFaster) {
  const Settings& settings = context_.settings;
  if (!mayReconsider_ || isSequential() || isOver()) return;
  // A tenth of the whole may go to finding a good window size.
  const auto affordableSteps =
      static_cast<double>(front_.point) + 0.1 * static_cast<double>(settings.grid.steps());
  const double affordable =
      affordableSteps * integrator_.model().costs().step() + 3 * windowOverhead;
  if (!isFaster && context_.comm.max(integrator_.cost()) <= affordable) return;
  strategy_ = Strategy::Sequential;
  if (front_.point == 0) noteStrategy(strategy_, result_.strategyReason);
  result_.strategyReason += text("; the windows proved too short for that, so from t = ",
                                 settings.signedTime(front_.time), " on the steps were sequential");
}

void March::noteFront() {
  result_.finalTime = context_.settings.signedTime(front_.time);
  result_.finalState.assign(front_.state.begin(), front_.state.begin() + integrator_.traits().size);
  result_.steps = context_.settings.errorControl || !hooks_.schedule.events().empty()
                      ? front_.point
                      : context_.settings.grid.steps();
}

Result March::summary() {
  result_.converged = failure_.empty();
  result_.history = std::move(history_);
  noteFront();
  result_.message = result_.converged ? text("Solved ", result_.steps,
                                             " steps to t = ", result_.finalTime, stoppedBy_, ".")
                                      : text("Stopped at t = ", result_.finalTime, ": ", failure_,
                                             failure_.back() == '.' ? "" : ".");
  for (const std::string& warning : {std::exchange(result_.warning, {}), context_.settings.warning,
                                     integrator_.ledger()->solverFault()})
    addWarning(result_, warning);
  const WorkLedger::Totals& totals = integrator_.ledger()->settle(context_.comm);
  result_.totalSteps = totals.all.steps;
  result_.spatialSolves = totals.all.solves;
  result_.factorizations = totals.all.factorizations;
  result_.criticalPathSteps = totals.criticalPath.steps;
  result_.criticalPathSolves = totals.criticalPath.solves;
  result_.linearIterations = totals.krylovIterations;
  result_.solveSeconds = context_.comm.max(result_.solveSeconds);
  return result_;
}

}  // namespace TimeSchur::Details
