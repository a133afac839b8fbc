#include "events/TimeSchur_EventHandler.hpp"

#include <algorithm>
#include <utility>

namespace TimeSchur::Details {
namespace {

/// Long enough to cross back over the zero at a hundredth of the speed of impact.
double clearingStep(double t, double length) { return 256 * Crossings::resolution(t, length); }

}  // namespace

EventHandler::EventHandler(Integrator& integrator)
    : integrator_(integrator),
      schedule_(integrator.schedule()),
      crossings_(integrator),
      size_(integrator.traits().size) {}

void EventHandler::halt(Halt cause, int event) {
  if (reached_.halt != Halt::None) return;
  reached_.halt = cause;
  reached_.haltedBy = event;
  reached_.lane.isStuck = true;
}

void EventHandler::addPoint() {
  points_.push_back(now_.t);
  points_.insert(points_.end(), now_.state.begin(), now_.state.end());
}

BurstResult EventHandler::outcome() {
  const int steps = static_cast<int>(points_.size()) / (size_ + 1);
  reached_.lane.attempts += steps - reached_.lane.steps;
  reached_.lane.steps = steps;
  reached_.lane.t = now_.t;
  reached_.firings = static_cast<int>(firings_.size());
  return {reached_, now_.state.data(), points_.data(), firings_.data()};
}

void EventHandler::fire(const std::vector<int>& events) {
  std::vector<double> state = now_.state;
  for (const int k : events) {
    const Event& event = schedule_.events()[k];
    firings_.push_back({now_.t, k});
    const bool failed = event.set && !(integrator_.guardedInSpace([&] {
                          event.set(now_.t, state.data());
                        }) && allFinite(state.data(), size_));
    if (integrator_.comm().anyInSpace(failed)) return halt(Halt::NotFinite, k);
    if (event.stops) halt(Halt::Stopped, k);
  }
  crossings_.evaluate(now_.t, state.data(), now_);
}

// With a mass matrix that is singular and not diagonal, too short a step has a singular matrix.
bool EventHandler::stepClear(double length, double end, Work& work) {
  std::vector<double> state = now_.state;
  for (const double factor : {1.0, 1e3, 1e6}) {
    const double to = end - now_.t < 2 * factor * length ? end : now_.t + factor * length;
    if (!integrator_.step(reached_.took, now_.t, to, state.data(), work)) continue;
    crossings_.evaluate(to, state.data(), now_);
    addPoint();
    return true;
  }
  return false;
}

// Another event may cross within the short step, as that of a twin does.
void EventHandler::fireAndStepClear(std::vector<int> events, double length, double timeError,
                                    double end, Work& work) {
  std::vector<int> fired;
  for (; !events.empty(); length *= 4) {
    const auto resetting = std::find_if(
        events.begin(), events.end(), [&](int k) { return schedule_.events()[k].set != nullptr; });
    const bool isTimed = !schedule_.events()[events.front()].when;
    const bool mayPileUp = resetting != events.end() && !isTimed;
    const double resolvable = std::max(64 * length, 1024 * timeError);
    if (mayPileUp && reached_.zeno.note(*resetting, now_.t, resolvable))
      return halt(Halt::Zeno, *resetting);
    const std::size_t noted = firings_.size() + (resetting - events.begin());
    fire(events);
    if (mayPileUp && noted < firings_.size()) firings_[noted].resolvable = resolvable;
    if (reached_.halt != Halt::None || now_.t == end || (resetting == events.end() && !isTimed))
      return;
    // An event that is due must start a burst.
    const double limit = std::min(end, schedule_.nextTime(std::nextafter(now_.t, end)));
    const Sample before = now_;
    if (!stepClear(length, limit, work)) return halt(Halt::NotFinite, events.front());
    fired.insert(fired.end(), events.begin(), events.end());
    events.clear();
    for (int k = 0; k < static_cast<int>(before.values.size()); ++k) {
      if (crossings_.fires(k, before, now_) && std::count(fired.begin(), fired.end(), k) == 0)
        events.push_back(k);
    }
  }
}

BurstResult EventHandler::fireDue(const Checkpoint& checkpoint, const double* state, double end,
                                  Work& work) {
  const double t = checkpoint.lane.t;
  reached_ = checkpoint.forSpan(t, end);
  reached_.took = checkpoint.choice.method();
  points_.clear();
  firings_.clear();
  crossings_.evaluate(t, state, now_);
  std::vector<int> due;
  for (int k = 0; k < static_cast<int>(schedule_.events().size()); ++k) {
    if (schedule_.nextTime(schedule_.events()[k], t) == t) due.push_back(k);
  }
  fireAndStepClear(due, clearingStep(t, std::min(checkpoint.lane.control.stepSize, end - t)), 0,
                   end, work);
  return outcome();
}

// Whether |g| at an end of `step` < 2 (the largest change of g in it or a neighbour), for some
// event. g may then cross zero and return. A single step has no neighbours, so always may.
bool EventHandler::mayTouch(Index step, Index steps) const {
  for (std::size_t k = 0; k < schedule_.events().size(); ++k) {
    const auto value = [&](Index point) { return samples_[point].values[k]; };
    double move = 0;
    for (Index near = std::max<Index>(step - 1, 0); near < std::min(step + 2, steps); ++near)
      move = std::max(move, magnitude(value(near + 1) - value(near)));
    if (std::min(magnitude(value(step)), magnitude(value(step + 1))) < 2 * move) return true;
  }
  return steps == 1;
}

/// Fires what has crossed between `before` and now, in a step of `stepSize`.
BurstResult EventHandler::fireCrossed(const Sample& before, double stepSize, double end,
                                      Work& work) {
  addPoint();
  // The steps taken past the event are discarded, and so is the step size that they led to.
  reached_.lane.control = {stepSize};
  std::vector<int> crossed;
  double timeError = 0;
  for (int k = 0; k < static_cast<int>(now_.values.size()); ++k) {
    if (!crossings_.fires(k, before, now_)) continue;
    crossed.push_back(k);
    if (schedule_.events()[k].set)
      timeError = std::max(timeError, crossings_.timeError(k, before, now_));
  }
  fireAndStepClear(crossed, clearingStep(now_.t, stepSize), timeError, end, work);
  return outcome();
}

BurstResult EventHandler::watch(const BurstResult& burst, double from, const double* start,
                                double end, Work& work) {
  const Index steps = burst.reached.lane.steps, width = size_ + 1;
  samples_.resize(std::max<std::size_t>(samples_.size(), steps + 1));
  crossings_.evaluate(from, start, samples_[0]);
  for (Index k = 0; k < steps; ++k)
    crossings_.evaluate(burst.points[k * width], burst.points + k * width + 1, samples_[k + 1]);

  crossings_.begin(burst.reached.spacing);
  for (Index step = 0; step < steps; ++step) {
    const Sample &a = samples_[step], &b = samples_[step + 1];
    const auto bracket = crossings_.first(burst.reached.took, a, b, mayTouch(step, steps), work);
    const auto unknown =
        std::find_if(b.values.begin(), b.values.end(), [](double g) { return std::isnan(g); });
    if (!bracket && unknown == b.values.end()) continue;
    reached_ = burst.reached;
    reached_.lane.isStuck = false;
    reached_.spacing = crossings_.spacing();
    points_.assign(burst.points, burst.points + step * width);
    firings_.clear();
    now_ = bracket ? bracket->second : a;
    if (!bracket) {
      halt(Halt::NotFinite, static_cast<int>(unknown - b.values.begin()));
      return outcome();
    }
    return fireCrossed(bracket->first, std::min(b.t - a.t, 64 * reached_.spacing), end, work);
  }
  BurstResult whole = burst;
  whole.reached.spacing = crossings_.spacing();
  return whole;
}

std::optional<BurstResult> EventHandler::fireJustAhead(const AdaptiveSegment& segment, Work& work) {
  if (!segment.isStuck() || segment.last().halt != Halt::None || !schedule_.watchesState())
    return std::nullopt;
  const double t = segment.time(), since = segment.course().earlierTime;
  const double reach = std::min(
      {1024 * StepController::shortestStep(t), segment.end() - t, schedule_.nextTime(t) - t});
  const double *earlier = segment.earlierState(), *present = segment.state();
  Sample before;
  crossings_.evaluate(t, present, before);
  // An unknown that is far below the round-off of its past size moves by noise alone, and cannot
  // be told from zero. It is taken to pass that within the reach.
  std::vector<double> state(size_), slopes(size_, 0.0);
  for (int i = 0; i < size_; ++i) {
    if (since < t) slopes[i] = (present[i] - earlier[i]) / (t - since);
    if (magnitude(present[i]) < machineEpsilon * machineEpsilon * integrator_.magnitudes()[i])
      slopes[i] = -2 * present[i] / reach;
  }
  const auto hasCrossedAfter = [&](double time) {
    for (int i = 0; i < size_; ++i) state[i] = present[i] + time * slopes[i];
    crossings_.evaluate(std::max(t + time, std::nextafter(t, HUGE_VAL)), state.data(), now_);
    return crossings_.anyFires(before, now_);
  };
  if (!(reach > 0 && hasCrossedAfter(reach))) return std::nullopt;
  double low = 0, high = reach;
  for (int halvings = 0; halvings < 53; ++halvings) {
    const double middle = (low + high) / 2;
    (hasCrossedAfter(middle) ? high : low) = middle;
  }
  hasCrossedAfter(high);
  reached_ = segment.last().forSpan(t, segment.end());
  reached_.took = segment.last().took;
  points_.clear();
  firings_.clear();
  return fireCrossed(before, reach, segment.end(), work);
}

bool EventHandler::areOnOneSide(double t, const double* a, const double* b) const {
  if (!schedule_.watchesState()) return true;
  Sample first, second;
  crossings_.evaluate(t, a, first);
  crossings_.evaluate(t, b, second);
  return std::equal(first.values.begin(), first.values.end(), second.values.begin(),
                    [](double x, double y) { return (x < 0) == (y < 0) && (x > 0) == (y > 0); });
}

}  // namespace TimeSchur::Details
