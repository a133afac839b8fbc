#include "flow/TimeSchur_Flow.hpp"

#include "marching/TimeSchur_March.hpp"
#include "marching/TimeSchur_Warning.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

constexpr double checkpointBytes = 1 << 27;
constexpr Index pointsOfAGuess = 4096;
// These grow from short to long, and so pass any length at which a tangent is in error.
constexpr Index firstSamples = 10;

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
  Values switches = whole.switchTimes ? whole.switchTimes(p) : Values();
  switches.insert(switches.end(), stops_.begin(), stops_.end());
  own.setSwitchTimes(switches, settings());
  if (whole.events) own.setEvents(whole.events(p), settings());
  requireEventsAllowed(own.events(), timeModel());
  return own;
}

Result Flow::solve(const Request& request, const std::function<void()>& prepare,
                   const std::function<void(const TrajectoryData&)>& take, bool keepsTrajectory) {
  const double begin = MPI_Wtime();
  requireParameters(request.p, model_->traits().parameters.size());
  samples_.reset();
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
    // A DAE's algebraic variables follow the parameters at once, which only a step shows.
    if (window.points.begin == 0 && stepLog_->lastPoint() > 0 && !times_.empty() &&
        stepLog_->firingsAt(0) == nullptr && model_->hasConstraints()) {
      const double soon =
          initialTime() + 1e-9 * stepLog_->meanStepSize(0) + 4 * Switches::margin(initialTime());
      for (double& t : times_) t = std::max(t, soon);
    }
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
          samples_.emplace(context(), *step_, request.p, false);
          flow->inspect = [&](Index step, const double* state, const double* tangents) {
            Values u(state, state + traits.size()),
                own(tangents, tangents + Index{traits.size()} * step_->parameters());
            samples_->inspect(step, u, own, {});
          };
        },
        [&](const TrajectoryData& window) {
          if (samples_ && window.points.begin == 0) sampleFirstSteps(request.initialState, initial);
          flow->take(window);
          stepLog_->dropOldWindows();
        });
    finish(result, [&] { flow->finish(result.finalState, endsWithJump(result)); });
    result.finalState.resize(traits.unknowns);
    return result;
  }
  Result result = record(request);
  observeRecord(result, way, initial, observer);
  return result;
}

Flow::Values Flow::firstTangents(int parameters) const {
  const Index n = model_->traits().size();
  Values tangents((parameters + resting_.size()) * n, 0.0);
  for (std::size_t c = 0; c < resting_.size(); ++c)
    tangents[(parameters + c) * n + resting_[c]] = 1;
  return tangents;
}

// An unknown that moves shows the steps its own dynamics, so only one at rest needs a column.
void Flow::sampleFirstSteps(Values state, const std::vector<int>& initial) {
  resting_.clear();
  if (stepLog_->lastPoint() == 0) return;
  state.resize(model_->traits().size(), 0.0);
  Values next = state;
  if (!step_->take(stepLog_->rule(0), {stepLog_->clock(0)}, next.data(), nullptr)) return;
  for (const int i : initial) {
    if (std::abs(next[i] - state[i]) <= 16 * machineEpsilon * std::abs(state[i]))
      resting_.push_back(i);
  }
  Values tangents = firstTangents(step_->parameters());
  // A run with hardly more than its longest steps has not been tried by its state at all.
  const Index last = stepLog_->lastPoint();
  for (Index step = 0; step < (last <= 128 ? last : firstSamples); ++step) {
    if (stepLog_->firingsAt(step) != nullptr) jumps_->reset(step, state.data());
    samples_->inspect(step, state, tangents, {});
  }
}

// Samples tell whether any step is too long. If so, the tangents are followed across all steps.
bool Flow::refinesSteps(const Request& request, Result& result, const Values& gradient) {
  constexpr int mostRefinements = 4, mostColumns = 4;
  constexpr double mostExcess = 10;
  const bool isSmall = model_->traits().isSmall;
  if (!settings().errorControl || (isSmall ? !samples_ : !result.converged || request.p.empty()))
    return false;
  Values direction;
  for (std::size_t j = 0; !isSmall && gradient.size() > mostColumns && j < gradient.size(); ++j)
    direction.push_back((2 + std::sin(static_cast<double>(j))) /
                        (gradient[j] != 0 ? gradient[j] : 1));
  const auto follow = [&](Replay& pass) {
    const Values tangents = firstTangents(direction.empty() ? step_->parameters() : 1);
    pass.forward(tangents, static_cast<int>(tangents.size() / model_->traits().size()),
                 {0, direction.empty() ? nullptr : direction.data()}, [](const Observation&) {});
  };
  if (!isSmall) {
    samples_.emplace(context(), *step_, direction.empty() ? request.p : Values(), true);
    replay(result, [&](Replay& pass) {
      pass.inspect = [&](Index step, Values state, Values tangents, const ParameterMoves& moves,
                         Values& /*end*/) {
        if (step < firstSamples || step % (8 + step / 256 * 16) == 0)
          samples_->inspect(step, state, tangents, moves);
      };
      follow(pass);
    });
  }
  if (comm().max(samples_->excess()) <= mostExcess) return false;
  const bool isGross = !comm().all(!samples_->isGross());
  if (isGross && model_->turnImplicit()) return true;
  if (++refinements_ > mostRefinements) {
    if (!isGross || !result.converged) return false;
    result.converged = false;
    result.failure = Failure::NoSolution;
    result.message =
        "Shorter steps do not settle the derivatives. The model may have none on this solution.";
    return false;
  }

  Result again = isSmall ? record(request) : result;
  const std::size_t known = stops_.size();
  finish(again, [&] {
    TangentControl control(context(), *step_, direction.empty() ? request.p : Values(), !isSmall);
    Replay pass = replayOf(again, false);
    pass.inspect = [&](Index step, Values state, Values tangents, const ParameterMoves& moves,
                       Values& end) {
      if (control.refine(step, state, tangents, moves, stops_)) end = tangents;
    };
    follow(pass);
  });
  if (!again.converged) result = again;
  return again.converged && stops_.size() > known;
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
