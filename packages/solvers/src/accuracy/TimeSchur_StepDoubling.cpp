#include "accuracy/TimeSchur_StepDoubling.hpp"

#include <algorithm>
#include <utility>

#include "accuracy/TimeSchur_QuadratureError.hpp"

namespace TimeSchur::Details {
namespace {

/// The controller sees a pair as one step of twice the size.
StepController::Memory<double> controlOfPair(const Lane& lane, double leastStep) {
  return {2 * std::max({lane.control.stepSize, leastStep, StepController::shortestStep(lane.t)}),
          lane.control.growth, lane.control.lastIdeal};
}

}  // namespace

StepDoubling::StepDoubling(Integrator& integrator, const ErrorScale& scale, Index lanes)
    : integrator_(integrator),
      model_(*integrator.model().errorModel()),
      conditions_(model_.conditions()),
      scale_(scale),
      size_(integrator.traits().size),
      lanes_(lanes),
      storage_(allocate("stepDoubling", lanes * (2 + 5 * size_))),
      three_(3 * size_),
      margins_(conditions_ != nullptr ? Search::room(conditions_->counts(), size_) : 0) {}

SweepWork StepDoubling::takeSteps(Method method, Index count, double tolerance) {
  Sweep sweep;
  sweep.segments = count;
  sweep.spans = span(0);
  sweep.starts = start(0);
  sweep.ends = oneStep(0);
  SweepWork work =
      integrator_.advance(method, sweep, model_.stageTolerance(method, tolerance, false));
  // The predictor may have to take two steps where one fails.
  if (count == 1 && method != Method::Predictor &&
      !integrator_.comm().allInSpace(allFinite(oneStep(0), size_))) {
    std::fill_n(twoSteps(0), size_, notANumber);
    return work;
  }
  sweep.stride = 2;
  sweep.ends = twoSteps(0);
  sweep.trajectory = halves(0);
  const SweepWork more =
      integrator_.advance(method, sweep, model_.stageTolerance(method, tolerance, true));
  for (Index trial = 0; trial < count; ++trial) work[trial] += more[trial];
  return work;
}

// The error of the two steps is their difference from the one, over 2^p - 1. Stiff problems lower
// the order p of a Runge-Kutta method, so no more than 3 is trusted.
std::vector<double> StepDoubling::estimatesOf(Method method, Index trial, Work& work) {
  std::vector<double> estimates;
  if (method != Method::Predictor && conditions_ == nullptr) {
    std::copy_n(halves(trial), 2 * size_, std::copy_n(start(trial), size_, three_.data()));
    estimates = model_.hiddenJump(method, span(trial)[0], span(trial)[1], three_.data(), work);
  }
  estimates.resize(size_, 0.0);
  const double share = 1.0 / ((1 << std::min(model_.order(method), 3)) - 1);
  double* const difference = three_.data();
  for (int i = 0; i < size_; ++i) difference[i] = twoSteps(trial)[i] - oneStep(trial)[i];
  model_.filterError(span(trial)[1], span(trial)[1] - span(trial)[0], twoSteps(trial), difference);
  for (int i = 0; i < size_; ++i) estimates[i] += share * magnitude(difference[i]);
  return estimates;
}

bool StepDoubling::exceedsTolerance(const std::vector<double>& roundOff,
                                    const double* state) const {
  const std::vector<double> floors = scale_.floorsAt(state);
  bool exceeds = false;
  for (int i = 0; i < static_cast<int>(roundOff.size()); ++i)
    exceeds =
        exceeds || roundOff[i] > scale_.tolerances().ofError(i, state[i], state[i]) + floors[i];
  return integrator_.comm().anyInSpace(exceeds);
}

bool StepDoubling::isLimitedByRoundOff(double t, double length, const double* state,
                                       Work& work) const {
  return exceedsTolerance(model_.roundOff(t, length, state, work), state);
}

// max over i of estimate(i) / allowed(i). A relaxed tolerance adds the round-off of f, except on
// the shortest steps: next to a pole that is as large as f itself.
double StepDoubling::errorOf(const Burst& burst, Index trial, bool relaxesTolerance, Notes& notes) {
  const Method method = burst.method;
  Work& work = burst.segments.course(notes.segment).work;
  const Communicator& comm = integrator_.comm();
  if (!comm.allInSpace(allFinite(twoSteps(trial), size_))) return HUGE_VAL;
  const double from = span(trial)[0], length = span(trial)[1] - from;
  const bool isShortest = relaxesTolerance && length < 1024 * StepController::shortestStep(from);
  const StepTolerances tolerances = isShortest ? scale_.ofShortestSteps() : scale_.tolerances();
  std::vector<double> roundOff;
  if (relaxesTolerance && !isShortest)
    roundOff = model_.roundOff(from + length / 2, length, halves(trial), work);
  if (relaxesTolerance)
    notes.relaxesTolerance =
        isShortest || exceedsTolerance(roundOff, twoSteps(trial)) || notes.relaxesTolerance;

  const std::vector<double> estimates = estimatesOf(method, trial, work);
  const std::vector<double> floors = scale_.floorsAt(twoSteps(trial));
  double error = 0;
  for (int i = 0; i < size_; ++i) {
    // Half of the allowance comes off the estimate, so that round-off alone lets the steps grow.
    const double half = roundOff.empty() ? 0 : roundOff[i] / 2;
    const double excess =
        (estimates[i] - half) /
        (tolerances.ofError(i, start(trial)[i], twoSteps(trial)[i]) + floors[i] + half);
    const double ratio = isFinite(excess) ? excess : largestDouble;
    if (ratio > error) notes.limiting = i;
    error = std::max(error, ratio);
  }
  double largest = comm.maxInSpace(error);
  const auto* quadrature = dynamic_cast<const QuadratureError*>(&integrator_.model());
  if (quadrature != nullptr && method != Method::Predictor) {
    const QuadratureError::Pair pair{from, span(trial)[1], start(trial), halves(trial),
                                     twoSteps(trial)};
    largest = std::max(largest, quadrature->errorOf(pair));
  }
  if (error < largest) notes.limiting = -1;
  if (largest <= 1 && !roundOff.empty()) {
    for (int i = 0; i < size_; ++i) burst.segments.roundOff(notes.segment)[i] += roundOff[i];
  }
  return largest;
}

StepDoubling::Search::Finding StepDoubling::examine(const Burst& burst, Index trial,
                                                    Search& search) const {
  const double from = span(trial)[0], to = span(trial)[1];
  const double times[] = {from, from + (to - from) / 2, to};
  const double* const states[] = {start(trial), halves(trial), twoSteps(trial)};
  const double inset = burst.switches.count > 0 ? std::min(2 * Switches::inset(from, to), 0.5) : 0;
  Search::Finding found{largestDouble, largestDouble, 0, false};
  for (int half = 0; half < 2 && found.earlier == largestDouble; ++half) {
    const Clock<double> clock{from, 1.0 * half, (to - from) / 2, inset};
    const std::vector<double> modes = conditions_->modesAt(clock.at(0), states[half]),
                              first = model_.slopeAt(clock.at(0), states[half], modes),
                              last = model_.slopeAt(clock.at(1), states[half + 1], modes);
    search.startAnew();
    const Search::Finding own = search.examine(
        clock, times[half], times[half + 1], {states[half], first.data()},
        {states[half + 1], last.data()}, [&](double t, const double* u, double* values) {
          conditions_->margins(t, u, modes, values);
        });
    found = {own.earlier, own.later, std::max(found.pace, own.pace),
             found.hasCrossed || own.hasCrossed};
  }
  return found;
}

void StepDoubling::accept(const Burst& burst, Index k, Index trial, double error) const {
  Lane& lane = burst.segments.lane(k);
  double *const peaks = burst.segments.peaks(k), *const troughs = burst.segments.troughs(k);
  const double times[] = {lane.t + (span(trial)[1] - lane.t) / 2, span(trial)[1]};
  for (Index half = 0; half < 2; ++half) {
    const double* state = halves(trial) + half * size_;
    for (int i = 0; i < size_; ++i) peaks[i] = std::max(peaks[i], magnitude(state[i]));
    if (burst.points == nullptr) continue;
    double* point = burst.pointOf(k, lane.steps + half);
    point[0] = times[half];
    std::copy_n(state, size_, point + 1);
  }
  for (int i = 0; i < size_; ++i) {
    double& trough = troughs[i];
    trough = std::min(trough, std::max(magnitude(start(trial)[i]), magnitude(twoSteps(trial)[i])));
  }
  std::copy_n(twoSteps(trial), size_, burst.segments.laneState(k));
  lane.t = times[1];
  lane.steps += 2;
  lane.largestError = std::max(lane.largestError, error);
}

void StepDoubling::setUpTrials(const Burst& burst, const std::vector<Notes>& notes,
                               const StepController& controller, double leastStep) {
  active_.clear();
  for (Index own = 0; own < static_cast<Index>(notes.size()); ++own) {
    const Index k = notes[own].segment;
    const Lane& lane = burst.segments.lane(k);
    if (lane.t >= lane.end || lane.isStuck || lane.attempts + 2 > burst.mostSteps) continue;
    const auto trial = static_cast<Index>(active_.size());
    active_.push_back(own);
    span(trial)[0] = lane.t;
    const Index next = burst.switches.firstAfter(lane.t);
    const double stop = burst.switches.stop(next, lane.end);
    const double wanted = controlOfPair(lane, leastStep).stepSize;
    span(trial)[1] = controller.endOfStep(lane.t, wanted, stop);
    if (span(trial)[1] < stop)
      span(trial)[1] = controller.endOfStep(lane.t, model_.stepNear(burst.method, wanted), stop);
    if (conditions_ != nullptr) span(trial)[1] = searches_[own].endOfAttempt(span(trial)[1]);
    std::copy_n(burst.segments.laneState(k), size_, start(trial));
    if (conditions_ != nullptr ||
        (next > 0 && burst.switches.times[next - 1] >= lane.t - Switches::margin(lane.t)))
      integrator_.guarded([&] { integrator_.model().followJump(lane.t, start(trial)); });
  }
}

void StepDoubling::advance(const Burst& burst, double leastStep, std::vector<Notes>& notes) {
  const Segments& segments = burst.segments;
  const StepController controller(model_.order(burst.method), 2 * burst.longestStep);
  std::vector<bool> relaxesTolerance;
  relaxesTolerance.reserve(notes.size());
  for (Notes& own : notes) {
    relaxesTolerance.push_back(std::exchange(own.relaxesTolerance, false));
    std::fill_n(segments.peaks(own.segment), size_, 0.0);
    std::fill_n(segments.troughs(own.segment), size_, largestDouble);
  }
  // With a singular mass matrix that is not diagonal, a shorter sliver has a singular matrix.
  if (conditions_ != nullptr)
    searches_.assign(notes.size(),
                     {conditions_->counts(), size_, burst.tolerances, margins_.data(), 1e-10});
  while (true) {
    setUpTrials(burst, notes, controller, leastStep);
    if (active_.empty()) return;
    const SweepWork taken =
        takeSteps(burst.method, static_cast<Index>(active_.size()), burst.tolerances.relative);
    for (Index trial = 0; trial < static_cast<Index>(active_.size()); ++trial) {
      const Index own = active_[trial], k = notes[own].segment;
      Lane& lane = segments.lane(k);
      segments.course(k).work += taken[trial];
      double error = errorOf(burst, trial, relaxesTolerance[own], notes[own]);
      if (conditions_ != nullptr) {
        Search::Finding found{largestDouble, largestDouble, 0, false};
        if (error < HUGE_VAL)
          integrator_.guarded([&] { found = examine(burst, trial, searches_[own]); });
        double stepSize = 2 * lane.control.stepSize;
        if (searches_[own].retries(true, lane.t, span(trial)[1], found, controller, error,
                                   stepSize))
          continue;
        lane.control.stepSize = stepSize / 2;
      }
      const bool isLeast = lane.control.stepSize <= leastStep;
      if (isLeast && error < HUGE_VAL) error = std::min(error, 1.0);
      lane.isStuck =
          error > 1 && (isLeast || StepController::isShortest(lane.t, lane.control.stepSize));
      lane.control =
          controller.next(controlOfPair(lane, leastStep), span(trial)[1] - lane.t, error);
      lane.control.stepSize /= 2;
      lane.attempts += 2;
      if (error <= 1) accept(burst, k, trial, error);
    }
  }
}

std::vector<double> StepDoubling::agreedSizes(Method method, double from, double to,
                                              const double* state, Work& work) {
  span(0)[0] = from;
  span(0)[1] = to;
  std::copy_n(state, size_, start(0));
  work += takeSteps(method, 1, 0)[0];
  std::vector<double> sizes(size_, 0.0);
  for (int i = 0; i < size_; ++i) {
    if (magnitude(oneStep(0)[i] - twoSteps(0)[i]) < 0.5 * magnitude(twoSteps(0)[i]))
      sizes[i] = magnitude(twoSteps(0)[i]);
  }
  return sizes;
}

}  // namespace TimeSchur::Details
