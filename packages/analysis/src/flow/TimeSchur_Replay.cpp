#include "flow/TimeSchur_Replay.hpp"

#include <algorithm>

#include "support/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {
namespace {

std::vector<double> joined(std::vector<double> first, const std::vector<double>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace

Replay::Replay(const SensitivityContext& context, StepLinearization& step,
               const Checkpoints& checkpoints, const Options& options)
    : context_(context),
      step_(step),
      checkpoints_(checkpoints),
      options_(options),
      n_(step.size()),
      sumsIntegral_(context.comm.anyInSpace(options.stored < n_)),
      steps_{0, context.stepLog.lastPoint()} {
  // Every rank in space has the integral.
  dot_ = [&comm = context.comm, own = options.unknowns, n = n_](const Values& a, const Values& b) {
    const double sum = dot(comm, a.data(), b.data(), own);
    return own < n ? sum + a[own] * b[own] : sum;
  };
  if (!options.isShared) return;
  // A multistep method cannot begin the integral anew on each rank, so the last has all steps.
  const bool isDivisible = context.stepLog.history() == 1 || !sumsIntegral_;
  const Index stride = checkpoints.stride(), strides = divideUp(steps_.end, stride);
  const auto start = [&](int rank) {
    return isDivisible ? strides * rank / context.comm.size() * stride : 0;
  };
  steps_ = {start(context.comm.rank()), hasEnd() ? steps_.end : start(context.comm.rank() + 1)};
}

void Replay::runCollectively(const std::function<void()>& action) const {
  options_.isShared ? failTogether(context_.comm, action) : action();
}

Interval Replay::timesIn(Index step, bool atEnd) const {
  const auto countBefore = [&](bool includes) {
    return std::partition_point(context_.times.begin(), context_.times.end(),
                                [&](double t) {
                                  const auto place = context_.stepLog.stepTo(t);
                                  return includes ? place <= std::pair(step, atEnd)
                                                  : place < std::pair(step, atEnd);
                                }) -
           context_.times.begin();
  };
  return {countBefore(false), countBefore(true)};
}

Replay::PointState Replay::stateAt(Index point) const {
  const auto stateOf = [&](Index k) {
    const double* kept = checkpoints_.at(std::max<Index>(k, 0));
    Values state(kept, kept + options_.stored);
    state.resize(n_, 0.0);
    return state;
  };
  PointState place{{}, stateOf(point - 1), {}, {}};
  if (point > 0) context_.jumps.reset(point - 1, place.earlier.data());
  for (int back = 0; back < context_.stepLog.history(); ++back) {
    const Values state = stateOf(point - back);
    place.state.insert(place.state.end(), state.begin(), state.end());
  }
  return place;
}

std::optional<Jump> Replay::jump(Index point, PointState& place, bool differentiates) const {
  if (context_.stepLog.firingsAt(point) == nullptr) return std::nullopt;
  std::optional<Jump> found;
  if (differentiates || columnsOf(place) > 0)
    found = context_.jumps.at(point, place.state.data(), place.earlier.data());
  if (columnsOf(place) > 0)
    found->forward(place.tangents.data(), columnsOf(place), moves_, place.shifts.data());
  context_.jumps.reset(point, place.state.data());
  return found;
}

Replay::Values Replay::take(Index step, std::optional<double> to, PointState& place,
                            const double* end, bool differentiates) {
  const StepLog& stepLog = context_.stepLog;
  const int columns = columnsOf(place);
  const double from = stepLog.time(step);
  Values drift;
  if (stepLog.drifts(step) && (differentiates || columns > 0))
    drift = context_.jumps.drift(step, to.value_or(stepLog.time(step + 1)), place.state.data());
  place.earlier.assign(place.state.begin(), place.state.begin() + n_);
  const auto [rule, clock] =
      to ? stepLog.between(step, from, *to) : std::pair(stepLog.rule(step), stepLog.clock(step));
  if (!step_.take(rule, {clock}, place.state.data(), end)) failToRepeat(from);
  if (end != nullptr) {
    requireSameEnd(context_.settings, context_.comm, from, options_.stored, place.state.data(), end,
                   1);
    std::copy_n(end, options_.stored, place.state.begin());
  }
  const Values before = inspect && !to ? place.tangents : Values();
  if (columns > 0) step_.forward(place.tangents.data(), columns, moves_);
  if (!before.empty()) inspect(step, place.earlier, before, moves_, place.tangents);
  for (int c = 0; !drift.empty() && c < columns; ++c) {
    for (Index i = 0; i < n_; ++i) place.tangents[c * n_ + i] += drift[i] * place.shifts[c];
    place.shifts[c] = 0;
  }
  return drift;
}

// Copies the next state from its checkpoint, unless tangents or the integral need the step.
void Replay::advance(Index step, PointState& place, bool integrates) {
  const double* end = checkpoints_.at(step + 1);
  if (end == nullptr || columnsOf(place) > 0 || (integrates && sumsIntegral_)) {
    take(step, std::nullopt, place, end, false);
    return;
  }
  place.earlier.assign(place.state.begin(), place.state.begin() + n_);
  pushHistory(place.earlier.data(), static_cast<int>(n_), context_.stepLog.history(),
              place.state.data());
  std::copy_n(end, options_.stored, place.state.begin());
}

void Replay::sweep(PointState& place, const Observer& observer, const Visit& visit) {
  const auto observe = [&](Index k, const PointState& at) {
    observer({k, context_.times[k], at.state.data(), at.tangents.data()});
  };
  for (Index point = steps_.begin; point < steps_.end + (hasEnd() ? 1 : 0); ++point) {
    if (point % checkpoints_.stride() == 0 && !visit(point)) return;
    const Interval here = observer ? timesIn(point - 1, true) : Interval();
    for (Index k = here.begin; k < here.end; ++k) observe(k, place);
    if (point < steps_.end || options_.endsWithJump) jump(point, place, false);
    if (point == steps_.end) return;
    const Interval within = observer ? timesIn(point, false) : Interval();
    for (Index k = within.begin; k < within.end; ++k) {
      PointState beside = place;
      take(point, context_.times[k], beside, nullptr, false);
      observe(k, beside);
    }
    advance(point, place, true);
    if (changeBasis && place.shifts == Values(place.shifts.size(), 0.0))
      changeBasis(place.tangents);
  }
}

// The correction of the integral's tangent never decays, but it changes nothing else, so it is
// passed on as it is once the rest has decayed.
void Replay::findStart(PointState& start, const Observer& observer) {
  const auto packed = [](const PointState& place) { return joined(place.tangents, place.shifts); };
  const auto unpack = [](const Values& values, PointState& place) {
    const auto shifts = values.end() - static_cast<Index>(place.shifts.size());
    place.tangents.assign(values.begin(), shifts);
    place.shifts.assign(shifts, values.end());
  };
  Superposition superposition(context_.comm, steps_.size());
  Values leaving(packed(start).size(), 0.0);
  runCollectively([&] {
    if (hasEnd() || steps_.empty()) return;
    PointState place = start;
    if (steps_.begin == 0) {
      observeSteps(place, observer);
    } else {
      sweep(place, nullptr, [&](Index point) {
        superposition.note(point, packed(place));
        return true;
      });
    }
    leaving = packed(place);
    if (steps_.begin == 0) start = place;
  });

  const ParameterMoves moves = std::exchange(moves_, ParameterMoves::none());
  superposition.relay(1, leaving, [&](Values& correction) {
    Values sum = packed(start);
    addScaled(1, correction, sum.data());
    unpack(sum, start);
    if (hasEnd()) return;
    PointState place = start;
    unpack(correction, place);
    sweep(place, nullptr, [&](Index point) {
      Values rest = packed(place), integrals(rest.size(), 0.0);
      const bool isConstant = options_.unknowns < n_ && context_.stepLog.history() == 1;
      for (Index c = 1; isConstant && c <= columnsOf(place); ++c)
        std::swap(rest[c * n_ - 1], integrals[c * n_ - 1]);
      if (!superposition.isNegligible(point, rest)) return true;
      unpack(integrals, place);
      return false;
    });
    correction = packed(place);
  });
  moves_ = moves;
}

void Replay::observeSteps(PointState& place, const Observer& observer) {
  sweep(place, observer, [&](Index point) {
    if (moves_.vector != nullptr) kept_[point] = place;
    return true;
  });
}

void Replay::forward(const Values& tangents, int columns, const ParameterMoves& moves,
                     const Observer& observer) {
  moves_ = moves;
  kept_.clear();
  PointState place = stateAt(steps_.begin);
  place.shifts.assign(columns, 0.0);
  for (int back = 0; back < context_.stepLog.history(); ++back) {
    place.tangents =
        joined(place.tangents, steps_.begin == 0 ? tangents : Values(tangents.size(), 0.0));
  }
  const bool hasCuts = options_.isShared && context_.comm.size() > 1 && columns > 0;
  if (hasCuts) findStart(place, observer);
  runCollectively([&] {
    if (!hasCuts || steps_.begin > 0 || hasEnd()) observeSteps(place, observer);
  });
  if (options_.isShared && options_.stored < n_) context_.comm.sumInTime(&place.state[n_ - 1], 1);
  runCollectively([&] {
    if (!hasEnd()) return;
    observer({-1, context_.stepLog.time(steps_.end), place.state.data(), place.tangents.data(),
              place.shifts.data()});
  });
}

void Replay::adjointStep(Index step, const PointState& from, const PointState& to,
                         const Source& source, Values& adjoint, double* gradient) {
  double& shift = adjoint.back();
  PointState start = from;
  const std::optional<Jump> jumped = jump(step, start, true);
  PointState plain{start.state, {}, {}, {}};
  const Values drift = take(step, std::nullopt, plain, to.state.data(), true);
  if (!drift.empty()) shift = dot_(drift, adjoint);
  step_.backward(adjoint.data(), 1, gradient);
  const Interval within = source ? timesIn(step, false) : Interval();
  for (Index k = within.begin; k < within.end; ++k) {
    PointState beside = start;
    const Values ownDrift = take(step, context_.times[k], beside, nullptr, true);
    Values own(adjoint.size(), 0.0);
    source({k, context_.times[k], beside.state.data(), beside.tangents.data()}, own.data(),
           gradient);
    if (!ownDrift.empty()) own.back() = dot_(ownDrift, own);
    step_.backward(own.data(), 1, gradient);
    addScaled(1, own, adjoint.data());
  }
  if (jumped) jumped->backward(adjoint.data(), std::exchange(shift, 0), dot_, gradient);
}

void Replay::sweepBack(const Source& source, bool followsTangents, Values& adjoint,
                       double* gradient, const Visit& visit) {
  if (steps_.empty() && !hasEnd()) return;
  const StepLog& stepLog = context_.stepLog;
  const Index last = stepLog.lastPoint(), stride = checkpoints_.stride();
  const auto addSources = [&](Index point, const PointState& at) {
    const Interval here = source ? timesIn(point - 1, true) : Interval();
    for (Index k = here.begin; k < here.end; ++k)
      source({k, context_.times[k], at.state.data(), at.tangents.data()}, adjoint.data(), gradient);
    if (followsTangents)
      source({-2 - point, stepLog.time(point), at.state.data(), at.tangents.data()}, adjoint.data(),
             gradient);
  };
  for (Index first = std::max<Index>(steps_.end - 1, 0) / stride * stride; first >= steps_.begin;
       first -= stride) {
    const Index end = std::min(first + stride, last);
    std::vector<PointState> places{followsTangents ? kept_.at(first) : stateAt(first)};
    for (Index step = first; step < end; ++step) {
      PointState place = places.back();
      jump(step, place, false);
      advance(step, place, false);
      places.push_back(std::move(place));
    }
    if (end == last) {
      PointState final = places.back();
      const std::optional<Jump> jumped =
          options_.endsWithJump ? jump(last, final, true) : std::nullopt;
      const double byTime = source(
          {-1, stepLog.time(last), final.state.data(), final.tangents.data(), final.shifts.data()},
          adjoint.data(), gradient);
      if (jumped) jumped->backward(adjoint.data(), byTime, dot_, gradient);
      addSources(last, places.back());
    }
    for (Index step = end - 1; step >= first; --step) {
      adjointStep(step, places[step - first], places[step - first + 1], source, adjoint, gradient);
      addSources(step, places[step - first]);
    }
    if (!visit(first)) return;
  }
}

// The guess at each cut is the integral's weight, which is its adjoint at all times.
Replay::Values Replay::backward(const Source& source, double weight, bool followsTangents,
                                double* gradient) {
  Values guess(context_.stepLog.history() * n_ + 1, 0.0);
  if (options_.unknowns < n_) guess[n_ - 1] = weight;
  const bool hasCuts = options_.isShared && context_.comm.size() > 1;
  Superposition superposition(context_.comm, steps_.size());
  Values adjoint = guess;
  runCollectively([&] {
    sweepBack(source, followsTangents, adjoint, gradient, [&](Index point) {
      if (hasCuts) superposition.note(point, adjoint);
      return true;
    });
  });
  if (hasCuts) {
    Values leaving = adjoint;
    addScaled(-1, guess, leaving.data());
    superposition.relay(-1, leaving, [&](Values& correction) {
      sweepBack(nullptr, false, correction, gradient, [&](Index point) {
        if (!superposition.isNegligible(point, correction)) return true;
        correction.assign(correction.size(), 0.0);
        return false;
      });
      addScaled(1, correction, adjoint.data());
    });
    if (context_.comm.rank() > 0) adjoint.assign(adjoint.size(), 0.0);
  }
  adjoint.pop_back();
  // The whole history starts as the initial state.
  for (std::size_t k = n_; k < adjoint.size(); ++k) adjoint[k % n_] += adjoint[k];
  adjoint.resize(n_);
  return adjoint;
}

}  // namespace TimeSchur::Details
