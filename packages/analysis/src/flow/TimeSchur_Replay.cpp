#include "flow/TimeSchur_Replay.hpp"

#include <algorithm>
#include <numeric>

namespace TimeSchur::Details {

Replay::Replay(const Track& track, StepLinearization& step, const Checkpoints& checkpoints,
               int stored, bool isStopped)
    : track_(track),
      step_(step),
      checkpoints_(checkpoints),
      stored_(stored),
      isStopped_(isStopped),
      n_(step.size()) {}

Interval Replay::timesIn(Index step, bool atEnd) const {
  const auto countBefore = [&](bool includes) {
    return std::partition_point(track_.times.begin(), track_.times.end(),
                                [&](double t) {
                                  const auto place = track_.itinerary.stepTo(t);
                                  return includes ? place <= std::pair(step, atEnd)
                                                  : place < std::pair(step, atEnd);
                                }) -
           track_.times.begin();
  };
  return {countBefore(false), countBefore(true)};
}

Replay::Place Replay::placeAt(Index point) const {
  const auto stateOf = [&](Index k) {
    const double* kept = checkpoints_.at(std::max<Index>(k, 0));
    Values state(kept, kept + stored_);
    state.resize(n_, 0.0);
    return state;
  };
  Place place{{}, stateOf(point - 1), {}, {}};
  if (point > 0) track_.jumps.reset(point - 1, place.earlier.data());
  for (int back = 0; back < track_.itinerary.history(); ++back) {
    const Values state = stateOf(point - back);
    place.state.insert(place.state.end(), state.begin(), state.end());
  }
  return place;
}

std::optional<Jump> Replay::jump(Index point, Place& place, bool differentiates) const {
  if (track_.itinerary.firingsAt(point) == nullptr) return std::nullopt;
  std::optional<Jump> found;
  if (differentiates || columnsOf(place) > 0)
    found = track_.jumps.at(point, place.state.data(), place.earlier.data());
  if (columnsOf(place) > 0)
    found->forward(place.tangents.data(), columnsOf(place), moves_, place.shifts.data());
  track_.jumps.reset(point, place.state.data());
  return found;
}

Replay::Values Replay::take(Index step, std::optional<double> to, Place& place, const double* end,
                            bool differentiates) {
  const Itinerary& itinerary = track_.itinerary;
  const int columns = columnsOf(place);
  const double from = itinerary.time(step);
  Values drift;
  if (itinerary.drifts(step) && (differentiates || columns > 0))
    drift = track_.jumps.drift(step, to.value_or(itinerary.time(step + 1)), place.state.data());
  place.earlier.assign(place.state.begin(), place.state.begin() + n_);
  const auto [rule, clock] = to ? itinerary.between(step, from, *to)
                                : std::pair(itinerary.rule(step), itinerary.clock(step));
  if (!step_.take(rule, {clock}, place.state.data(), end)) failToRepeat(from);
  if (end != nullptr) {
    requireSameEnd(track_.settings, track_.comm, from, stored_, place.state.data(), end, 1);
    std::copy_n(end, stored_, place.state.begin());
  }
  if (columns > 0) step_.forward(place.tangents.data(), columns, moves_);
  for (int c = 0; !drift.empty() && c < columns; ++c) {
    for (Index i = 0; i < n_; ++i) place.tangents[c * n_ + i] += drift[i] * place.shifts[c];
    place.shifts[c] = 0;
  }
  return drift;
}

// From after its jump. A point that is kept needs no step, unless there is more to carry along.
void Replay::advance(Index step, Place& place) {
  const double* end = checkpoints_.at(step + 1);
  if (end == nullptr || columnsOf(place) > 0 || stored_ < n_) {
    take(step, std::nullopt, place, end, false);
    return;
  }
  place.earlier.assign(place.state.begin(), place.state.begin() + n_);
  pushHistory(end, stored_, track_.itinerary.history(), place.state.data());
}

void Replay::forward(const Values& tangents, int columns, const ParameterMoves& moves,
                     const Observer& observer) {
  const Index last = track_.itinerary.lastPoint();
  moves_ = moves;
  kept_.clear();
  Place place = placeAt(0);
  place.shifts.assign(columns, 0.0);
  for (int back = 0; back < track_.itinerary.history(); ++back)
    place.tangents.insert(place.tangents.end(), tangents.begin(), tangents.end());
  const auto observe = [&](Index k, const Place& at) {
    observer({k, track_.times[k], at.state.data(), at.tangents.data()});
  };
  for (Index point = 0;; ++point) {
    if (columns == 1 && point % checkpoints_.stride() == 0) kept_[point] = place;
    const Interval here = timesIn(point - 1, true), within = timesIn(point, false);
    for (Index k = here.begin; k < here.end; ++k) observe(k, place);
    if (point < last || isStopped_) jump(point, place, false);
    if (point == last) break;
    for (Index k = within.begin; k < within.end; ++k) {
      Place beside = place;
      take(point, track_.times[k], beside, nullptr, false);
      observe(k, beside);
    }
    advance(point, place);
  }
  observer({-1, track_.itinerary.time(last), place.state.data(), place.tangents.data(),
            place.shifts.data()});
}

void Replay::retreat(Index step, const Place& from, const Place& to, const Source& source,
                     Values& adjoint, double& shift, double* gradient) {
  Place start = from;
  const std::optional<Jump> jumped = jump(step, start, true);
  const auto byDrift = [](const Values& drift, const Values& at) {
    return std::inner_product(drift.begin(), drift.end(), at.begin(), 0.0);
  };
  Place plain{start.state, {}, {}, {}};
  const Values drift = take(step, std::nullopt, plain, to.state.data(), true);
  if (!drift.empty()) shift = byDrift(drift, adjoint);
  step_.backward(adjoint.data(), 1, gradient);
  const Interval within = timesIn(step, false);
  for (Index k = within.begin; k < within.end; ++k) {
    Place beside = start;
    const Values ownDrift = take(step, track_.times[k], beside, nullptr, true);
    Values own(adjoint.size(), 0.0);
    source({k, track_.times[k], beside.state.data(), beside.tangents.data()}, own.data(), gradient);
    shift += byDrift(ownDrift, own);
    step_.backward(own.data(), 1, gradient);
    for (std::size_t i = 0; i < own.size(); ++i) adjoint[i] += own[i];
  }
  if (jumped) jumped->backward(adjoint.data(), std::exchange(shift, 0), gradient);
}

Replay::Values Replay::backward(const Source& source, bool followsTangents, double* gradient) {
  const Itinerary& itinerary = track_.itinerary;
  const Index last = itinerary.lastPoint(), stride = checkpoints_.stride();
  Values adjoint(itinerary.history() * n_, 0.0);
  double shift = 0;
  const auto addSources = [&](Index point, const Place& at) {
    const Interval here = timesIn(point - 1, true);
    for (Index k = here.begin; k < here.end; ++k)
      source({k, track_.times[k], at.state.data(), at.tangents.data()}, adjoint.data(), gradient);
    if (followsTangents)
      source({-2 - point, itinerary.time(point), at.state.data(), at.tangents.data()},
             adjoint.data(), gradient);
  };
  for (Index first = std::max<Index>(last - 1, 0) / stride * stride; first >= 0; first -= stride) {
    const Index end = std::min(first + stride, last);
    std::vector<Place> places{followsTangents ? kept_.at(first) : placeAt(first)};
    for (Index step = first; step < end; ++step) {
      Place place = places.back();
      jump(step, place, false);
      advance(step, place);
      places.push_back(std::move(place));
    }
    if (end == last) {
      Place final = places.back();
      const std::optional<Jump> jumped = isStopped_ ? jump(last, final, true) : std::nullopt;
      const double byTime = source({-1, itinerary.time(last), final.state.data(),
                                    final.tangents.data(), final.shifts.data()},
                                   adjoint.data(), gradient);
      if (jumped) jumped->backward(adjoint.data(), byTime, gradient);
      addSources(last, places.back());
    }
    for (Index step = end - 1; step >= first; --step) {
      retreat(step, places[step - first], places[step - first + 1], source, adjoint, shift,
              gradient);
      addSources(step, places[step - first]);
    }
  }
  // The whole history starts as the initial state.
  for (std::size_t k = n_; k < adjoint.size(); ++k) adjoint[k % n_] += adjoint[k];
  adjoint.resize(n_);
  return adjoint;
}

}  // namespace TimeSchur::Details
