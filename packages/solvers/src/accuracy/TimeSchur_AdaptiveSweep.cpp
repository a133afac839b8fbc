#include "accuracy/TimeSchur_AdaptiveSweep.hpp"

#include <algorithm>

namespace TimeSchur::Details {
namespace {

// A segment that retraces an earlier burst may need a few more steps for it.
constexpr int mostStepsPerBurst = AdaptiveSweep::stepsPerBurst * 5 / 4;
// Shorter, since the steps after an event's crossing are discarded.
constexpr int stepsPerWatchedBurst = 12;

bool isActive(const AdaptiveSegment& segment, Index mostSteps) {
  return !segment.hasReachedEnd() && !segment.isStuck() && segment.attempts() < mostSteps;
}

}  // namespace

AdaptiveSweep::AdaptiveSweep(Integrator& integrator, const ErrorTolerances& tolerances,
                             double longestStep, Index joints)
    : integrator_(integrator),
      model_(*integrator.model().errorModel()),
      size_(integrator.traits().size),
      scale_(tolerances, integrator),
      longestStep_(longestStep),
      joints_(joints),
      events_(integrator),
      stepsAtOnce_(integrator.schedule().watchesState() ? stepsPerWatchedBurst : stepsPerBurst) {}

// The first step must resolve growing modes: a much longer one damps them, and its error estimate
// does not show that.
Checkpoint AdaptiveSweep::firstCheckpoint(double t, const double* state, double end) const {
  const double stepSize = std::min({model_.firstStep(t, state, end - t), longestStep_, end - t});
  return {{t, end, {stepSize}}, MethodChoice(model_.firstMethod(t, state, end - t))};
}

Checkpoint AdaptiveSweep::firstCheckpointOfSample(double t, const double* state, double end,
                                                  Work& work) {
  Checkpoint checkpoint = firstCheckpoint(t, state, end);
  checkpoint.relaxesTolerance =
      doubling().isLimitedByRoundOff(t, checkpoint.lane.control.stepSize, state, work);
  return checkpoint;
}

bool AdaptiveSweep::fits(const AdaptiveSegment& segment, double t, const double* state,
                         const double* other) const {
  return scale_.areClose(segment, state, other, joints_) && events_.areOnOneSide(t, state, other);
}

void AdaptiveSweep::append(AdaptiveSegment& segment, const BurstResult& outcome) const {
  const auto isFit = [&](const double* earlier) {
    return fits(segment, segment.time(), segment.state(), earlier);
  };
  segment.append(outcome, isFit);
}

void AdaptiveSweep::reserve(Index lanes, bool keepsPoints) {
  if (static_cast<Index>(lanes_.size()) < lanes) {
    lanes_ = allocate<Lane>("lanes", lanes);
    values_ = allocate("laneStates", 3 * lanes * size_);
    doubling_.reset();
  }
  const Index entries = keepsPoints ? lanes * mostStepsPerBurst * (size_ + 1) : 0;
  if (static_cast<Index>(points_.size()) < entries) points_ = allocate("lanePoints", entries);
}

StepDoubling& AdaptiveSweep::doubling() {
  if (!doubling_) doubling_.emplace(integrator_, scale_, static_cast<Index>(lanes_.size()));
  return *doubling_;
}

void AdaptiveSweep::fireDueEvents(const Task& task) {
  AdaptiveSegment& segment = *task.segment;
  while (!segment.hasReachedEnd() && !segment.isStuck() &&
         integrator_.schedule().nextTime(segment.time()) == segment.time())
    append(segment, events_.fireDue(segment.last(), segment.state(), segment.end(), *task.work));
}

Burst AdaptiveSweep::load(const std::vector<Task>& tasks, int steps) {
  const Schedule& schedule = integrator_.schedule();
  const bool keepsPoints = tasks.front().segment->keepsPoints() || schedule.watchesState();
  Burst burst;
  burst.count = static_cast<Index>(tasks.size());
  reserve(burst.count, keepsPoints);
  burst.mostSteps = steps;
  burst.tolerances = scale_.tolerances();
  burst.longestStep = longestStep_;
  burst.switches = schedule.switches();
  burst.lanes = lanes_.data();
  burst.states = values_.data();
  burst.peaks = burst.states + burst.count * size_;
  burst.troughs = burst.peaks + burst.count * size_;
  burst.points = keepsPoints ? points_.data() : nullptr;
  for (Index k = 0; k < burst.count; ++k) {
    Lane& lane = lanes_(k) = tasks[k].segment->nextLane();
    lane.end = std::min(lane.end, schedule.nextTime(lane.t));
    std::copy_n(tasks[k].segment->state(), size_, burst.states + k * size_);
  }
  return burst;
}

// A stuck lane retries with a relaxed tolerance, and then with the implicit method. Whether
// round-off limits the steps is tested after 8, 16, 32, ... bursts, and after the first if over a
// quarter of its attempts were rejected.
void AdaptiveSweep::prepareNext(const Task& task, bool wasEmbedded, const double* state,
                                Checkpoint& reached) {
  const AdaptiveSegment& segment = *task.segment;
  Lane& lane = reached.lane;
  const bool wasStuck = lane.isStuck;
  const std::size_t bursts = segment.checkpoints().size();
  if (wasStuck && !segment.last().relaxesTolerance) {
    lane.isStuck = false;
  } else if (model_.switchesMethod() && reached.took != Method::Predictor) {
    if (!wasEmbedded)
      lane.stiffness = (lane.t - segment.time()) * model_.spectralRadius(lane.t, state);
    // An explicit step magnifies round-off well before its limit of stability.
    if (reached.relaxesTolerance) lane.stiffness *= 4;
    // Below a tolerance of 4e-10, its error in the stiff modes limits it earlier too: to about
    // h rho = 1 at 1e-12.
    lane.stiffness *= std::max(1.0, std::sqrt(std::sqrt(4e-10 / scale_.tolerances().relative)));
    reached.choice.update(lane);
  }
  if (wasStuck) {
    reached.relaxesTolerance = true;
    if (!lane.isStuck) lane.control = firstCheckpoint(lane.t, state, segment.end()).lane.control;
  } else if (!reached.relaxesTolerance &&
             (bursts == 1 ? 4 * lane.steps < 3 * lane.attempts
                          : bursts >= 8 && (bursts & (bursts - 1)) == 0)) {
    reached.relaxesTolerance = doubling().isLimitedByRoundOff(
        lane.t, std::min(lane.control.stepSize, longestStep_), state, *task.work);
  }
}

int AdaptiveSweep::regrownUnknown(const AdaptiveSegment& segment, double t, const double* state,
                                  const double* troughs) const {
  const double* absolute = scale_.tolerances().absolute;
  int risen = -1;
  for (int i = 0; i < size_; ++i) {
    if (troughs[i] < absolute[i] && magnitude(state[i]) >= absolute[i]) risen = i;
  }
  if (risen < 0) return -1;
  std::vector<int> hidden;
  std::vector<double> negligible;
  for (int i = 0; i < size_; ++i) {
    if (troughs[i] >= absolute[i]) continue;
    hidden.push_back(i);
    negligible.push_back(absolute[i] / (t - segment.time()));
  }
  return model_.isUnstableAtZero(t, state, hidden, negligible) ||
                 model_.isUnstableAtZero(segment.time(), segment.state(), hidden, negligible)
             ? risen
             : -1;
}

/// The tasks agree in their method and in Checkpoint::relaxesTolerance.
void AdaptiveSweep::takeBurst(const std::vector<Task>& tasks, int steps, bool isAlone,
                              double leastStep) {
  const Method method = tasks.front().segment->last().choice.method();
  const bool relaxesTolerance = tasks.front().segment->last().relaxesTolerance;
  const Burst burst = load(tasks, steps);
  const bool isEmbedded = !relaxesTolerance && model_.hasEmbeddedEstimate(method, isAlone);
  std::vector<StepDoubling::Notes> notes;
  if (isEmbedded) {
    integrator_.advanceEmbedded(method, burst);
  } else {
    for (const Task& task : tasks)
      notes.push_back({relaxesTolerance, &task.segment->roundOff(), task.work});
    doubling().advance(method, burst, leastStep, notes);
  }

  for (Index k = 0; k < burst.count; ++k) {
    AdaptiveSegment& segment = *tasks[k].segment;
    BurstResult outcome{segment.last().forSpan(0, 0), burst.states + k * size_,
                        burst.points != nullptr ? burst.points + k * steps * (size_ + 1) : nullptr};
    Checkpoint& reached = outcome.reached;
    reached.lane = lanes_(k);
    reached.took = method;
    if (isEmbedded) {
      tasks[k].work->steps += reached.lane.attempts;
    } else {
      reached.relaxesTolerance =
          notes[k].relaxesTolerance ||
          (relaxesTolerance && 2 * reached.lane.steps <= reached.lane.attempts);
      reached.limiting = notes[k].limiting;
    }
    if (method != Method::Predictor)
      reached.regrown =
          regrownUnknown(segment, reached.lane.t, outcome.state, burst.troughs + k * size_);
    if (leastStep == 0) prepareNext(tasks[k], isEmbedded, outcome.state, reached);
    if (integrator_.schedule().watchesState())
      outcome =
          events_.watch(outcome, segment.time(), segment.state(), segment.end(), *tasks[k].work);
    if (isAlone && reached.lane.steps > 0)
      scale_.note(reached.firings > 0 ? outcome.state : burst.peaks);
    append(segment, outcome);
    if (const std::optional<BurstResult> toEvent = events_.fireJustAhead(segment, *tasks[k].work))
      append(segment, *toEvent);
  }
}

SweepWork AdaptiveSweep::run(const std::vector<AdaptiveSegment*>& segments, Index mostSteps) {
  SweepWork work(segments.size());
  std::vector<Task> waiting, tasks;
  for (std::size_t k = 0; k < segments.size(); ++k) waiting.push_back({segments[k], &work[k]});
  const auto kindOf = [](const Task& task) {
    return std::pair(task.segment->last().choice.method(), task.segment->last().relaxesTolerance);
  };
  while (true) {
    for (const Task& task : waiting) fireDueEvents(task);
    waiting.erase(
        std::remove_if(waiting.begin(), waiting.end(),
                       [&](const Task& task) { return !isActive(*task.segment, mostSteps); }),
        waiting.end());
    if (waiting.empty()) return work;
    for (auto first = waiting.begin(); first != waiting.end();
         first += static_cast<Index>(tasks.size())) {
      const auto kind = kindOf(*first);
      tasks.assign(first, std::partition(first, waiting.end(),
                                         [&](const Task& task) { return kindOf(task) == kind; }));
      const bool retraces = std::any_of(tasks.begin(), tasks.end(), [](const Task& task) {
        return task.segment->nextLane().end < task.segment->end();
      });
      takeBurst(tasks, retraces ? stepsAtOnce_ * 5 / 4 : stepsAtOnce_, false, 0);
    }
  }
}

Work AdaptiveSweep::runAlone(AdaptiveSegment& segment, Index mostSteps, double leastStep) {
  Work work;
  const std::vector<Task> task{{&segment, &work}};
  const Index limit = segment.attempts() + mostSteps;
  while (isActive(segment, limit)) {
    fireDueEvents(task.front());
    if (segment.hasReachedEnd() || segment.isStuck()) break;
    takeBurst(task,
              static_cast<int>(std::clamp<Index>(limit - segment.attempts(), 2, stepsAtOnce_)),
              true, leastStep);
    if (segment.isStuck() && segment.last().halt == Halt::None &&
        segment.last().took != Method::Predictor && findsFirstSizes(segment, work))
      segment.release(StepController::shortestStep(segment.time()));
  }
  return work;
}

// A component that a switch sets moving from zero has no size yet for the automatic absolute
// tolerance to follow, and its relative error is the same on every step across the switch. So it
// gets the size that it has a little later: late enough that the shortest step's error is within
// tolerance.
bool AdaptiveSweep::findsFirstSizes(const AdaptiveSegment& segment, Work& work) {
  const double t = segment.time();
  const double shortest = 2 * StepController::shortestStep(t);
  double length = std::min(1e5 * shortest / scale_.tolerances().relative, segment.end() - t);
  bool found = false;
  for (int tries = 0; tries < 4 && length > shortest; ++tries, length /= 16) {
    std::vector<double> sizes = doubling().agreedSizes(
        Method::Stepper, t, std::min(t + length, segment.end()), segment.state(), work);
    for (int i = 0; i < size_; ++i) {
      if (scale_.sizes()[i] > 0) sizes[i] = 0;
      found = found || sizes[i] > 0;
    }
    scale_.note(sizes.data());
  }
  return integrator_.comm().anyInSpace(found);
}

}  // namespace TimeSchur::Details
