#include "accuracy/TimeSchur_AdaptiveSweep.hpp"

#include <algorithm>

namespace TimeSchur::Details {
namespace {

// A passage that retraces an earlier burst may need a few more steps for it.
constexpr int mostStepsPerBurst = AdaptiveSweep::stepsPerBurst * 5 / 4;

}  // namespace

AdaptiveSweep::AdaptiveSweep(Integrator& integrator, const ErrorTolerances& tolerances,
                             double longestStep)
    : integrator_(integrator),
      model_(*integrator.model().errorModel()),
      size_(integrator.traits().size),
      scale_(tolerances, integrator),
      longestStep_(longestStep) {}

// A step far beyond the time scale of a growing mode damps it, and its estimate agrees.
Checkpoint AdaptiveSweep::firstClock(double t, const double* state, double end) const {
  const double stepSize = std::min({model_.firstStep(t, state, end - t), longestStep_, end - t});
  return {{t, end, {stepSize}},
          MethodChoice(model_.switchesMethod() ? Method::NonStiff : Method::Stepper)};
}

void AdaptiveSweep::reserve(Index lanes, bool keepsPoints) {
  if (static_cast<Index>(lanes_.size()) < lanes) {
    lanes_ = allocate<Lane>("lanes", lanes);
    values_ = allocate("laneStates", 2 * lanes * size_);
    doubling_.reset();
  }
  const Index entries = keepsPoints ? lanes * mostStepsPerBurst * (size_ + 1) : 0;
  if (static_cast<Index>(points_.size()) < entries) points_ = allocate("lanePoints", entries);
}

StepDoubling& AdaptiveSweep::doubling() {
  if (!doubling_) doubling_.emplace(integrator_, static_cast<Index>(lanes_.size()));
  return *doubling_;
}

void AdaptiveSweep::takeBurst(Method method, const std::vector<Task>& tasks, int steps,
                              bool isAlone, double leastStep) {
  const auto count = static_cast<Index>(tasks.size());
  const bool keepsPoints = tasks.front().passage->keepsPoints();
  reserve(count, keepsPoints);
  const Burst burst{count,
                    steps,
                    scale_.tolerances(),
                    longestStep_,
                    {},
                    lanes_.data(),
                    values_.data(),
                    values_.data() + count * size_,
                    keepsPoints ? points_.data() : nullptr};
  for (Index k = 0; k < count; ++k) {
    lanes_(k) = tasks[k].passage->nextLane();
    std::copy_n(tasks[k].passage->state(), size_, burst.states + k * size_);
  }

  const bool isEmbedded = model_.hasEmbeddedEstimate(method, isAlone);
  SweepWork doubled(isEmbedded ? 0 : count);
  isEmbedded ? integrator_.advanceEmbedded(method, burst)
             : doubling().advance(method, burst, leastStep, doubled);
  if (isAlone && lanes_(0).steps > 0) scale_.note(burst.peaks);

  for (Index k = 0; k < count; ++k) {
    Passage& passage = *tasks[k].passage;
    const double* state = burst.states + k * size_;
    Checkpoint reached{lanes_(k), passage.last().choice, method};
    *tasks[k].work += isEmbedded ? Work{reached.lane.attempts} : doubled[k];
    if (model_.switchesMethod() && method != Method::Predictor) {
      Lane& lane = reached.lane;
      if (!isEmbedded)
        lane.stiffness = (lane.t - passage.time()) * model_.spectralRadius(lane.t, state);
      if (lane.isStuck) lane.control = firstClock(lane.t, state, passage.end()).lane.control;
      reached.choice.update(lane);
    }
    passage.append(reached, state, keepsPoints ? burst.points + k * steps * (size_ + 1) : nullptr,
                   scale_);
  }
}

SweepWork AdaptiveSweep::run(const std::vector<Passage*>& passages, Index mostSteps) {
  SweepWork work(passages.size());
  std::vector<Task> tasks;
  for (Index tried = 0; tried < mostSteps; tried += stepsPerBurst) {
    bool isBusy = false;
    for (const Method method : {Method::NonStiff, Method::Stepper}) {
      tasks.clear();
      bool retraces = false;
      for (std::size_t k = 0; k < passages.size(); ++k) {
        Passage& passage = *passages[k];
        if (passage.hasArrived() || passage.isStuck() || passage.last().choice.method() != method)
          continue;
        tasks.push_back({&passage, &work[k]});
        retraces = retraces || passage.nextLane().end < passage.end();
      }
      if (tasks.empty()) continue;
      takeBurst(method, tasks, retraces ? mostStepsPerBurst : stepsPerBurst, false, 0);
      isBusy = true;
    }
    if (!isBusy) break;
  }
  return work;
}

Work AdaptiveSweep::runAlone(Passage& passage, Index mostSteps, double leastStep) {
  Work work;
  const std::vector<Task> task{{&passage, &work}};
  for (Index tried = 0; tried < mostSteps && !passage.hasArrived() && !passage.isStuck();) {
    const auto steps = static_cast<int>(std::clamp<Index>(mostSteps - tried, 2, stepsPerBurst));
    const Method method = passage.last().choice.method();
    takeBurst(method, task, steps, true, leastStep);
    tried += steps;
    if (passage.isStuck() && method != Method::Predictor && findsFirstSizes(passage, work))
      passage.release(StepController::shortestStep(passage.time()));
  }
  return work;
}

// A component that a switch sets moving from zero has no size yet for the automatic absolute
// tolerance to follow, and its relative error is the same on every step across the switch. So it
// gets the size that it has a little later: late enough that the shortest step's error is within
// tolerance.
bool AdaptiveSweep::findsFirstSizes(const Passage& passage, Work& work) {
  const double t = passage.time();
  const double shortest = 2 * StepController::shortestStep(t);
  double length = std::min(1e5 * shortest / scale_.tolerances().relative, passage.end() - t);
  bool found = false;
  for (int tries = 0; tries < 4 && length > shortest; ++tries, length /= 16) {
    std::vector<double> sizes = doubling().agreedSizes(
        Method::Stepper, t, std::min(t + length, passage.end()), passage.state(), work);
    for (int i = 0; i < size_; ++i) {
      if (scale_.sizes()[i] > 0) sizes[i] = 0;
      found = found || sizes[i] > 0;
    }
    scale_.note(sizes.data());
  }
  return integrator_.comm().maxInSpace(found ? 1 : 0) > 0;
}

}  // namespace TimeSchur::Details
