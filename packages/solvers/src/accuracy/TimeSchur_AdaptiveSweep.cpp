#include "accuracy/TimeSchur_AdaptiveSweep.hpp"

#include <algorithm>
#include <array>

#include "adaptive/TimeSchur_SegmentKernels.hpp"

#include "accuracy/TimeSchur_Shares.hpp"

namespace TimeSchur::Details {
namespace {

// Shorter, since the steps after an event's crossing are discarded.
constexpr int stepsPerWatchedBurst = 12;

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

bool AdaptiveSweep::fits(const AdaptiveSegment& segment, const double* other) const {
  return scale_.areClose(segment, other, joints_) &&
         events_.areOnOneSide(segment.time(), segment.state(), other);
}

void AdaptiveSweep::append(const AdaptiveSegment& segment, const BurstResult& outcome) const {
  segment.append(outcome, [&](const double* earlier) { return fits(segment, earlier); });
}

StepDoubling& AdaptiveSweep::doubling(Index lanes) {
  if (!doubling_ || doubling_->lanes() < lanes) doubling_.emplace(integrator_, scale_, lanes);
  return *doubling_;
}

Burst AdaptiveSweep::requestFor(const SegmentSet& segments, int steps, Index mostAttempts) {
  const Schedule& schedule = integrator_.schedule();
  Burst burst;
  burst.segments = segments.flat();
  burst.mostSteps = steps;
  burst.mostAttempts = mostAttempts;
  burst.joints = joints_;
  burst.tolerances = scale_.tolerances();
  burst.longestStep = longestStep_;
  burst.switches = schedule.switches();
  burst.switchesMethod = model_.switchesMethod();
  burst.isReviewed = segments.keepsPoints() || !schedule.events().empty();
  if (segments.keepsPoints() || schedule.watchesState()) {
    const Index entries = segments.count() * steps * (size_ + 1);
    if (static_cast<Index>(points_.size()) < entries) points_ = allocate("lanePoints", entries);
    burst.points = points_.data();
  }
  return burst;
}

/// Also ends the next burst where the next event is due.
void AdaptiveSweep::fireDueEvents(const AdaptiveSegment& segment) {
  Course& course = segment.course();
  while (!segment.hasReachedEnd() && !segment.isStuck() &&
         (course.until = integrator_.schedule().nextTime(segment.time())) == segment.time())
    append(segment, events_.fireDue(segment.last(), segment.state(), segment.end(), course.work));
}

// A stuck lane retries with a relaxed tolerance, and then with the implicit method.
void AdaptiveSweep::prepareNext(const AdaptiveSegment& segment, const Burst& burst,
                                bool wasEmbedded, Checkpoint& reached) {
  Lane& lane = reached.lane;
  const double* state = burst.segments.laneState(segment.index());
  const bool wasStuck = lane.isStuck;
  if (wasStuck && !segment.last().relaxesTolerance) {
    lane.isStuck = false;
  } else if (burst.switchesMethod && reached.took != Method::Predictor) {
    if (!wasEmbedded)
      lane.stiffness = (lane.t - segment.time()) * model_.spectralRadius(lane.t, state);
    burst.chooseMethod(reached);
  }
  if (wasStuck) {
    reached.relaxesTolerance = true;
    if (!lane.isStuck) lane.control = firstCheckpoint(lane.t, state, segment.end()).lane.control;
  } else if (!reached.relaxesTolerance && burst.suspectsRoundOff(segment.index())) {
    reached.relaxesTolerance = doubling().isLimitedByRoundOff(
        lane.t, std::min(lane.control.stepSize, longestStep_), state, segment.course().work);
  }
}

int AdaptiveSweep::regrownUnknown(const AdaptiveSegment& segment, const Burst& burst) const {
  const Index k = segment.index();
  const int risen = burst.risenUnknown(k);
  if (risen < 0) return -1;
  const double t = burst.segments.lane(k).t;
  const double* absolute = burst.tolerances.absolute;
  std::vector<int> hidden;
  std::vector<double> negligible;
  for (int i = 0; i < size_; ++i) {
    if (burst.segments.troughs(k)[i] >= absolute[i]) continue;
    hidden.push_back(i);
    negligible.push_back(absolute[i] / (t - segment.time()));
  }
  return model_.isUnstableAtZero(t, burst.segments.laneState(k), hidden, negligible) ||
                 model_.isUnstableAtZero(segment.time(), segment.state(), hidden, negligible)
             ? risen
             : -1;
}

/// Appends the burst that `segment` has taken: by step doubling, unless `doubled` is null.
void AdaptiveSweep::review(const AdaptiveSegment& segment, const Burst& burst, const Manner& manner,
                           const StepDoubling::Notes* doubled) {
  const Index k = segment.index();
  Work& work = segment.course().work;
  segment.course().awaitsReview = false;
  BurstResult outcome{burst.reached(k), burst.segments.laneState(k),
                      burst.points != nullptr ? burst.pointOf(k, 0) : nullptr};
  Checkpoint& reached = outcome.reached;
  if (doubled != nullptr) {
    reached.relaxesTolerance =
        doubled->relaxesTolerance ||
        (reached.relaxesTolerance && 2 * reached.lane.steps <= reached.lane.attempts);
    reached.limiting = doubled->limiting;
  }
  if (burst.method != Method::Predictor) reached.regrown = regrownUnknown(segment, burst);
  if (manner.leastStep == 0) prepareNext(segment, burst, doubled == nullptr, reached);
  if (integrator_.schedule().watchesState())
    outcome = events_.watch(outcome, segment.time(), segment.state(), segment.end(), work);
  if (manner.isAlone && reached.lane.steps > 0)
    scale_.note(reached.firings > 0 ? outcome.state : burst.segments.peaks(k));
  append(segment, outcome);
  if (const std::optional<BurstResult> toEvent = events_.fireJustAhead(segment, work))
    append(segment, *toEvent);
}

/// At least one burst of the segments that are `due`, which agree in their method and in
/// Checkpoint::relaxesTolerance. If the model throws they are stuck.
void AdaptiveSweep::takeBursts(const SegmentSet& segments, const std::vector<Index>& due,
                               Burst burst, const Manner& manner) {
  const Segments& flat = segments.flat();
  const Checkpoint first = flat.course(due.front()).last;
  burst.method = first.choice.method();
  burst.due = static_cast<Index>(due.size());
  if (first.relaxesTolerance || !model_.hasEmbeddedEstimate(burst.method, manner.isAlone)) {
    std::vector<StepDoubling::Notes> notes;
    for (const Index k : due) {
      flat.beginBurst(k);
      notes.push_back({k, first.relaxesTolerance});
    }
    doubling(burst.due).advance(burst, manner.leastStep, notes);
    for (const StepDoubling::Notes& own : notes) review(segments[own.segment], burst, manner, &own);
    return;
  }
  const bool succeeded = integrator_.guarded([&] { model_.advanceEmbedded(burst); });
  for (Index k = 0; k < flat.count(); ++k) {
    if (flat.course(k).awaitsReview) review(segments[k], burst, manner, nullptr);
    if (!succeeded && flat.isActive(k, burst.mostAttempts)) flat.course(k).last.lane.isStuck = true;
  }
}

/// False if segments are left that need the host.
bool AdaptiveSweep::runOnGpu(const SegmentSet& segments, Burst burst) {
  burst.device = &segments.device();
  // A test would bring all segments to the host. The survey has made it, so only a segment that
  // takes twice the steps expected of it asks again.
  burst.quietBursts = burst.mostAttempts / 2 / burst.mostSteps;
  while (true) {
    const CountDueSegments::Result due = burst.device->reduce(
        segments.count(), CountDueSegments{burst.segments, burst.mostAttempts});
    bool needsHost = due.forHost > 0, hasStepped = false;
    for (const Method method : controlledMethods) {
      burst.method = method;
      burst.due = due.byMethod[static_cast<int>(method)];
      if (burst.due == 0) continue;
      const bool steps = model_.hasEmbeddedEstimate(method, false) &&
                         integrator_.guarded([&] { model_.advanceEmbedded(burst); });
      (steps ? hasStepped : needsHost) = true;
    }
    if (!hasStepped) return !needsHost;
  }
}

void AdaptiveSweep::runOnHost(const SegmentSet& segments, Burst burst) {
  const Segments& flat = burst.segments = segments.flat();
  const Manner manner{false, 0};
  const bool hasEvents = !integrator_.schedule().events().empty();
  std::array<std::vector<Index>, 2 * methodCount> byKind;
  while (true) {
    for (std::vector<Index>& due : byKind) due.clear();
    for (Index k = 0; k < flat.count(); ++k) {
      const Checkpoint& last = flat.course(k).last;
      if (flat.course(k).awaitsReview) {
        burst.method = last.choice.method();
        review(segments[k], burst, manner, nullptr);
      }
      if (hasEvents && flat.isActive(k, burst.mostAttempts)) fireDueEvents(segments[k]);
      if (flat.isActive(k, burst.mostAttempts))
        byKind[2 * static_cast<int>(last.choice.method()) + (last.relaxesTolerance ? 1 : 0)]
            .push_back(k);
    }
    const auto kinds = std::count_if(byKind.begin(), byKind.end(),
                                     [](const std::vector<Index>& due) { return !due.empty(); });
    if (kinds == 0) return;
    // Kinds take turns, so that a segment that changes its kind finds others to share a pack with.
    burst.isOnce = kinds > 1;
    for (const std::vector<Index>& due : byKind) {
      if (!due.empty()) takeBursts(segments, due, burst, manner);
    }
  }
}

SweepTotal AdaptiveSweep::run(const SegmentSet& segments, Index mostSteps) {
  // A segment that retraces an earlier burst may need a few more steps for it.
  const Burst burst = requestFor(
      segments, segments.beginSweep() > 0 ? stepsAtOnce_ * 5 / 4 : stepsAtOnce_, mostSteps);
  const Device& device = segments.device();
  if (device.isHost() || !runOnGpu(segments, burst)) {
    segments.moveTo(host());
    runOnHost(segments, burst);
    segments.moveTo(device);
  }
  return device.reduce(segments.count(), TakeWork{segments.flat()});
}

Work AdaptiveSweep::runAlone(const AdaptiveSegment& segment, Index mostSteps, double leastStep) {
  const Index limit = segment.attempts() + mostSteps;
  Burst burst = requestFor(segment.set(), stepsAtOnce_, INT64_MAX);
  burst.isReviewed = true;
  const std::vector<Index> due{0};
  while (segment.flat().isActive(0, limit)) {
    fireDueEvents(segment);
    if (segment.hasReachedEnd() || segment.isStuck()) break;
    if (segment.last().relaxesTolerance && segment.last().choice.method() != Method::Predictor) {
      findShares(integrator_, segment.time(), segment.state(), segment.end(),
                 segment.course().work);
      scale_.note(segment.state());
    }
    burst.mostSteps =
        static_cast<int>(std::clamp<Index>(limit - segment.attempts(), 2, stepsAtOnce_));
    takeBursts(segment.set(), due, burst, {true, leastStep});
    if (segment.isStuck() && segment.last().halt == Halt::None &&
        segment.last().took != Method::Predictor && findsFirstSizes(segment))
      segment.release(StepController::shortestStep(segment.time()));
  }
  return std::exchange(segment.course().work, {});
}

// A component that a switch sets moving from zero has no size yet for the automatic absolute
// tolerance to follow, and its relative error is the same on every step across the switch. So it
// gets the size that it has a little later: late enough that the shortest step's error is within
// tolerance.
bool AdaptiveSweep::findsFirstSizes(const AdaptiveSegment& segment) {
  const double t = segment.time();
  const double shortest = 2 * StepController::shortestStep(t);
  double length = std::min(1e5 * shortest / scale_.tolerances().relative, segment.end() - t);
  bool found = false;
  for (int tries = 0; tries < 4 && length > shortest; ++tries, length /= 16) {
    std::vector<double> sizes =
        doubling().agreedSizes(Method::Stepper, t, std::min(t + length, segment.end()),
                               segment.state(), segment.course().work);
    for (int i = 0; i < size_; ++i) {
      if (scale_.sizes()[i] > 0) sizes[i] = 0;
      found = found || sizes[i] > 0;
    }
    scale_.note(sizes.data());
  }
  return integrator_.comm().anyInSpace(found);
}

}  // namespace TimeSchur::Details
