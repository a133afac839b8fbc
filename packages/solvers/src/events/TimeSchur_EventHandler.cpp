#include "events/TimeSchur_EventHandler.hpp"

#include <algorithm>
#include <limits>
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
      size_(integrator.traits().size),
      events_(static_cast<int>(schedule_.events().size())) {}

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

bool EventHandler::reset(int event, double t, std::vector<double>& state) {
  const auto& set = schedule_.events()[event].set;
  return !integrator_.comm().anyInSpace(set && !(integrator_.guardedInSpace([&] {
                                          set(t, state.data());
                                        }) && allFinite(state.data(), size_)));
}

// Each round fires the other events whose functions the last round has carried across zero.
void EventHandler::fire(std::vector<int> events, double length, Work& work) {
  // A chain that is much longer than the list of events is a loop.
  const std::size_t mostRounds = 16 * schedule_.events().size();
  for (std::size_t round = 0; !events.empty() && reached_.halt == Halt::None; ++round) {
    if (round == mostRounds) return halt(Halt::Zeno, events.front());
    const Sample before = now_;
    std::vector<double> state = now_.state;
    for (auto k = events.begin(); k != events.end(); ++k) {
      const auto repeat = static_cast<int>(std::count(events.begin(), k, *k));
      firings_.push_back({now_.t, *k, -1, repeat, round > 0});
      if (!reset(*k, now_.t, state)) return halt(Halt::NotFinite, *k);
      if (schedule_.events()[*k].stops) halt(Halt::Stopped, *k);
    }
    crossings_.evaluate(now_.t, state.data(), now_);
    events = carriedAcross(before, events, length, work);
  }
}

// Resets often give an exact zero, which counts by its sign, as a deck's conditions set it. A DAE
// is off its constraints after a reset, so the crossing must also outlast a short step.
std::vector<int> EventHandler::carriedAcross(const Sample& before, const std::vector<int>& except,
                                             double length, Work& work) {
  std::vector<int> carried;
  std::optional<Sample> later;
  for (int k = 0; k < events_; ++k) {
    const bool falls = std::signbit(now_.values[k]);
    if (std::signbit(before.values[k]) == falls || std::isnan(now_.values[k]) ||
        schedule_.events()[k].direction ==
            (falls ? Event::Direction::Rising : Event::Direction::Falling) ||
        std::count(except.begin(), except.end(), k) > 0)
      continue;
    if (!later) later = stepFrom(now_, length, work);
    const double g = later->values[k];
    if (std::signbit(g) == falls || !(magnitude(g) > magnitude(before.values[k]) / 2))
      carried.push_back(k);
  }
  return carried;
}

std::vector<int> EventHandler::crossedSince(const Sample& before,
                                            const std::vector<int>& except) const {
  std::vector<int> crossed;
  for (int k = 0; k < events_; ++k) {
    if (crossings_.fires(k, before, now_) && std::count(except.begin(), except.end(), k) == 0)
      crossed.push_back(k);
  }
  return crossed;
}

/// Its values are NaN if the step fails.
Crossings::Sample EventHandler::stepFrom(Sample from, double length, Work& work) {
  const std::size_t events = from.values.size();
  if (integrator_.step(reached_.took, from.t, from.t + length, from.state.data(), work)) {
    Sample to;
    crossings_.evaluate(from.t + length, from.state.data(), to);
    return to;
  }
  from.values.assign(events, notANumber);
  return from;
}

/// Whether the reset of `event`, were it made at `at`, would change its function `length` later.
bool EventHandler::actsOnItself(int event, const Sample& at, double length, Work& work) {
  Sample changed = at;
  return reset(event, at.t, changed.state) &&
         magnitude(stepFrom(changed, length, work).values[event] -
                   stepFrom(at, length, work).values[event]) > 0;
}

// Just after its reset a ball is in its floor by round-off. Ever longer steps show whether it
// comes back out, passes on at some speed, or sinks from rest: the depth then grows as the square
// of the step, and no crossing would ever fire the event again.
std::optional<double> EventHandler::stepToClear(const Impact& impact, double length,
                                                double stepSize, Work& work) {
  const int k = impact.event;
  const double start = now_.values[k];
  if (impact.side * start < 0 || magnitude(start) > magnitude(impact.value) + impact.noise)
    return length;
  // A body that gained its speed in the time T sinks by the noise in sqrt(timeError T) or less.
  const double elapsed = now_.t - schedule_.initialTime();
  const double sinking =
      std::sqrt(std::max(impact.timeError, length) * std::max(elapsed, stepSize));
  const Switches switches = schedule_.switches();
  const double change = switches.stop(switches.firstAfter(now_.t),
                                      std::min(schedule_.nextTime(now_.t), schedule_.latestTime()));
  const double longest = std::min(64 * sinking, (change - now_.t) / 2);
  double depth = 0;
  for (double step = length; step < longest; step *= 4) {
    const Sample probe = stepFrom(now_, step, work);
    // Short steps would lose a rise that is only round-off.
    if (impact.side * probe.values[k] < (step < stepSize ? 0 : -impact.noise))
      return step < stepSize ? step : length;
    const double earlier = std::exchange(depth, impact.side * (probe.values[k] - start));
    if (!(earlier > impact.noise)) continue;
    return depth > 8 * earlier && actsOnItself(k, probe, step, work) ? std::nullopt
                                                                     : std::optional(length);
  }
  return length;
}

// On its floor at the start, a ball has not crossed zero, but must not go through.
void EventHandler::armAtStart(Sample& start, const Sample& next, Work& work) {
  for (int k = 0; k < events_; ++k) {
    const Event& event = schedule_.events()[k];
    if (start.values[k] != 0 || !event.set || event.direction == Event::Direction::Either) continue;
    const double side = event.direction == Event::Direction::Rising ? 1 : -1;
    if (side * next.values[k] > 0 &&
        actsOnItself(k, {start.t, next.state, next.values}, next.t - start.t, work))
      start.values[k] = -side * std::numeric_limits<double>::min();
  }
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
void EventHandler::fireAndStepClear(std::vector<int> events, double stepSize,
                                    std::vector<Impact> impacts, double end, Work& work) {
  std::vector<int> fired;
  double length = clearingStep(now_.t, stepSize), timeError = 0;
  for (const Impact& impact : impacts) timeError = std::max(timeError, impact.timeError);
  for (; !events.empty(); length *= 4) {
    const auto resetting = std::find_if(
        events.begin(), events.end(), [&](int k) { return schedule_.events()[k].set != nullptr; });
    const bool isTimed = !schedule_.events()[events.front()].when;
    const bool mayPileUp = resetting != events.end() && !isTimed;
    const double resolvable = std::max(64 * length, timeError);
    if (mayPileUp && reached_.zeno.note(*resetting, now_.t, resolvable))
      return halt(Halt::Zeno, *resetting);
    const std::size_t noted = firings_.size() + (resetting - events.begin());
    fire(events, length, work);
    if (mayPileUp && noted < firings_.size()) firings_[noted].resolvable = resolvable;
    if (reached_.halt != Halt::None || (resetting == events.end() && !isTimed)) return;
    for (const Impact& impact : std::exchange(impacts, {})) {
      const std::optional<double> clear = stepToClear(impact, length, stepSize, work);
      if (!clear) return halt(Halt::Zeno, impact.event);
      length = *clear;
    }
    // A subdomain that cannot get clear would have the next fire again, or miss the next crossing.
    reached_.lane.isStuck = !isTimed && end - now_.t < length && end < schedule_.latestTime();
    if (now_.t == end || reached_.lane.isStuck) return;
    // An event that is due must start a burst.
    const double limit = std::min(end, schedule_.nextTime(std::nextafter(now_.t, end)));
    const Sample before = now_;
    if (!stepClear(length, limit, work)) return halt(Halt::NotFinite, events.front());
    fired.insert(fired.end(), events.begin(), events.end());
    events = crossedSince(before, fired);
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
  for (int k = 0; k < events_; ++k) {
    const Event& event = schedule_.events()[k];
    if (schedule_.nextTime(event, t) != t) continue;
    const auto [first, last] = std::equal_range(event.times.begin(), event.times.end(), t);
    due.insert(due.end(), std::max<Index>(last - first, 1), k);
  }
  fireAndStepClear(due, std::min(checkpoint.lane.control.stepSize, end - t), {}, end, work);
  return outcome();
}

// Whether |g| at an end of `step` < 2 (the largest change of g in it or a neighbour), for some
// event. g may then cross zero and return. A single step has no neighbours, so always may.
bool EventHandler::mayTouch(Index step, Index steps) const {
  for (std::size_t k = 0; k < samples_[0].values.size(); ++k) {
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
  const std::vector<int> crossed = crossedSince(before, {});
  std::vector<Impact> impacts;
  for (const int k : crossed) {
    if (!schedule_.events()[k].set) continue;
    const double noise = 1024 * crossings_.roundOff(k, before);
    const double change = now_.values[k] - before.values[k];
    // The speed of impact shows only over a change that is more than round-off.
    Sample later = now_;
    for (int tries = 0; tries < 8 && magnitude(later.values[k] - before.values[k]) < noise / 64;
         ++tries) {
      const Sample further = stepFrom(before, 8 * (later.t - before.t), work);
      if (std::isnan(further.values[k])) break;
      later = further;
    }
    impacts.push_back(
        {k, std::copysign(1.0, change), now_.values[k], noise,
         noise * (later.t - before.t) /
             std::max(magnitude(later.values[k] - before.values[k]), magnitude(change))});
  }
  fireAndStepClear(crossed, stepSize, impacts, end, work);
  return outcome();
}

BurstResult EventHandler::watch(const BurstResult& burst, double from, const double* start,
                                double end, Work& work) {
  const Index steps = burst.reached.lane.steps, width = size_ + 1;
  samples_.resize(std::max<std::size_t>(samples_.size(), steps + 1));
  crossings_.evaluate(from, start, samples_[0]);
  for (Index k = 0; k < steps; ++k)
    crossings_.evaluate(burst.points[k * width], burst.points + k * width + 1, samples_[k + 1]);

  reached_ = burst.reached;
  if (from == schedule_.initialTime() && steps > 0) armAtStart(samples_[0], samples_[1], work);
  crossings_.begin(burst.reached.spacing);
  for (Index step = 0; step < steps; ++step) {
    const Sample &a = samples_[step], &b = samples_[step + 1];
    const auto bracket = crossings_.first(burst.reached.took, a, b, mayTouch(step, steps), work);
    const auto unknown = std::find_if(b.values.begin(), b.values.begin() + events_,
                                      [](double g) { return std::isnan(g); });
    if (!bracket && unknown == b.values.begin() + events_) continue;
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
  return std::equal(first.values.begin(), first.values.begin() + events_, second.values.begin(),
                    [](double x, double y) { return (x < 0) == (y < 0) && (x > 0) == (y > 0); });
}

}  // namespace TimeSchur::Details
