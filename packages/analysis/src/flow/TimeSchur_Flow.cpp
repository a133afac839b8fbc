#include "flow/TimeSchur_Flow.hpp"

#include "flow/TimeSchur_Resolution.hpp"
#include "marching/TimeSchur_March.hpp"
#include "marching/TimeSchur_Warning.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

constexpr double checkpointBytes = 1 << 27;
constexpr Index pointsOfAGuess = 4096;

}  // namespace

void requireParameters(const std::vector<double>& p, std::size_t count) {
  if (p.size() == count && allFinite(p.data(), static_cast<int>(count))) return;
  throw InvalidInput(
      text("The model needs ", count, " finite parameters, and was given ", p.size(), " values."));
}

void Flow::checkRequest(const Request& request) const {
  if (settings().direction < 0)
    throw InvalidInput("Derivatives need a \"Final Time\" after the \"Initial Time\".");
  const Values& times = request.times;
  const double from = initialTime(), to = settings().finalTime();
  const double margin = Switches::margin(std::abs(from) + std::abs(to));
  if (!times.empty() && !(times.front() >= from && times.back() <= to + margin)) {
    throw InvalidInput(text("The listed times run from ", times.front(), " to ", times.back(),
                            ", beyond the time span from ", from, " to ", to, "."));
  }
  const int unknowns = model_->traits().unknowns;
  if (static_cast<int>(request.initialState.size()) != unknowns) {
    throw InvalidInput(text("The \"Initial State\" has ", request.initialState.size(),
                            " values, but the model has ", unknowns, " unknowns."));
  }
}

ParametricSchedule Flow::wholeSchedule() const {
  ParametricSchedule whole = schedule;
  if (const auto ofModel = model_->ownEvents()) {
    whole.events = [given = schedule.events, ofModel](const Values& p) {
      std::vector<Event> all = given ? given(p) : std::vector<Event>();
      for (const Event& event : ofModel(p)) all.push_back(event);
      return all;
    };
  }
  return whole;
}

Schedule Flow::scheduleAt(const Values& p) const {
  const ParametricSchedule whole = wholeSchedule();
  Schedule own;
  if (whole.switchTimes) own.setSwitchTimes(whole.switchTimes(p), settings());
  if (whole.events) own.setEvents(whole.events(p), settings());
  requireEventsAllowed(own.events(), timeModel());
  return own;
}

Result Flow::solve(const Request& request, const std::function<void()>& prepare,
                   const std::function<void(const TrajectoryData&)>& take, bool keepsTrajectory) {
  const double begin = MPI_Wtime();
  requireParameters(request.p, model_->traits().parameters.size());
  unresolved_ = -1;
  checkpoints_.reset();
  step_.reset();
  discretization_ = model_->bind(request.p);
  const Settings& settings = discretization_->settings;
  times_ = request.times;
  Hooks hooks;
  comm().refuseTogether([&] {
    checkRequest(request);
    hooks.schedule = scheduleAt(request.p);
  });
  Values start = request.initialState;
  start.resize(discretization_->model->traits().size, 0.0);
  start = checkInitialState(start, *discretization_);
  stepLog_.emplace(settings);
  comm().refuseTogether([&] {
    step_ = model_->linearization(1);
    jumps_.emplace(wholeSchedule(), request.p, settings, *stepLog_, *step_);
    prepare();
  });

  const double fitting =
      checkpointBytes / 16 / discretization_->model->costs().limits().perState / 8;
  Checkpoints nextGuess(std::clamp<Index>(static_cast<Index>(fitting), 16, pointsOfAGuess), 0);
  hooks.keepsTrajectory = keepsTrajectory;
  hooks.guess = guess_;
  hooks.monitor = monitor;
  hooks.listener = [&](const TrajectoryData& window, const std::vector<Firing>& firings) {
    stepLog_->append(window, jumps_->withSwitches(firings, window),
                     [&](const Firing& firing) { return jumps_->moves(firing); });
    // A linear model gains nothing from a guess.
    if (!timeModel().traits().isLinear) nextGuess.take(window);
    if (listener) listener(window, firings);
    take(window);
  };
  Result result = March(discretization_, hooks, start).run(begin);
  guess_ = result.converged && result.sequentialSteps < result.steps
               ? nextGuess.asGuess(discretization_)
               : nullptr;
  if (result.failure == Failure::CallbackThrew) result.failure = Failure::NoSolution;
  result.solveSeconds = comm().max(MPI_Wtime() - begin);
  return result;
}

bool Flow::endsWithJump(const Result& result) const {
  return result.finalTime < discretization_->settings.finalTime() ||
         stepLog_->onlyCrosses(stepLog_->lastPoint());
}

void Flow::finish(Result& result, const std::function<void()>& action) const {
  if (!result.converged) return;
  const double begin = MPI_Wtime();
  const std::string error = comm().firstMessage(messageOf(action));
  result.solveSeconds += comm().max(MPI_Wtime() - begin);
  if (error.empty()) return;
  result.converged = false;
  result.failure = Failure::NoSolution;
  result.message = "The response or its derivative fails: " + error;
}

Result Flow::observe(const Request& request, Condensation way, const std::vector<int>& initial,
                     const Observer& observer) {
  const ParametricModel::Traits& traits = model_->traits();
  if (traits.isSmall) {
    std::unique_ptr<StepLinearization> lanes;
    std::optional<CondensedFlow> flow;
    Result result = solve(
        request,
        [&] {
          flow.emplace(context(), *(lanes = model_->linearization(fieldLanes)), way, initial,
                       observer);
          if (way == Condensation::None || !settings().errorControl || !samplesTangents) return;
          flow->inspect = [&](Index step, const double* state, const double* tangents) {
            if (unresolved_ < 0)
              unresolved_ =
                  unresolvedParameter(context(), *step_, step, state, tangents, request.p);
          };
        },
        [&](const TrajectoryData& window) {
          flow->take(window);
          stepLog_->dropOldWindows();
        });
    finish(result, [&] { flow->finish(result.finalState, endsWithJump(result)); });
    unresolved_ = static_cast<int>(comm().max(static_cast<double>(unresolved_)));
    if (unresolved_ >= 0) {
      addWarning(result,
                 text("The steps suit the solution, but are too long for its derivative by \"",
                      traits.parameters[unresolved_], "\"; give a shorter \"Maximum Time Step\"."));
    }
    result.finalState.resize(traits.unknowns);
    return result;
  }
  Result result = record(request);
  observeRecord(result, way, initial, observer);
  return result;
}

void Flow::observeRecord(Result& result, Condensation way, const std::vector<int>& initial,
                         const Observer& observer) {
  const ParametricModel::Traits& traits = model_->traits();
  const auto first = static_cast<int>(initial.size());
  const int columns = way == Condensation::None ? 0 : first + step_->parameters();
  Values tangents(Index{columns} * traits.size(), 0.0);
  for (Index c = 0; columns > 0 && c < first; ++c) tangents[c * traits.size() + initial[c]] = 1;
  replay(result, [&](Replay& pass) { pass.forward(tangents, columns, {first}, observer); });
}

Result Flow::run(const Request& request, bool keepsTrajectory) {
  Result result = solve(
      request, [] {}, [](const TrajectoryData&) {}, keepsTrajectory);
  result.finalState.resize(model_->traits().unknowns);
  return result;
}

Result Flow::record(const Request& request) {
  Result result = solve(
      request,
      [&] {
        const double each = 8 * discretization_->model->costs().limits().perState + 128;
        checkpoints_.emplace(std::max<Index>(static_cast<Index>(checkpointBytes / each), 64),
                             stepLog_->history());
      },
      [&](const TrajectoryData& window) { checkpoints_->take(window); });
  result.finalState.resize(model_->traits().unknowns);
  return result;
}

Replay Flow::replayOf(const Result& result, bool isShared) const {
  return {context(),
          *step_,
          *checkpoints_,
          {model_->traits().unknowns, discretization_->model->traits().size, endsWithJump(result),
           isShared}};
}

void Flow::replay(Result& result, const std::function<void(Replay&)>& pass) {
  finish(result, [&] {
    Replay replay = replayOf(result, true);
    pass(replay);
  });
}

}  // namespace TimeSchur::Details
