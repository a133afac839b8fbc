#include "accuracy/TimeSchur_Crossings.hpp"

#include <algorithm>
#include <utility>

namespace TimeSchur::Details {
namespace {

// Enough to halve a step down to round-off at both of its ends.
constexpr int mostSamples = 100;

/// Whether a function with these values at the ends and the middle of an interval may have more
/// zeros there than their signs show. The parabola through them turns within the interval if
/// |b - a| < 2 bend, and then dips by at most bend / 2; twice that is allowed for.
bool mayHideZeros(double a, double middle, double b) {
  const double bend = magnitude(a - 2 * middle + b);
  return magnitude(b - a) < 4 * bend &&
         std::min({magnitude(a), magnitude(middle), magnitude(b)}) < bend;
}

}  // namespace

void Crossings::evaluate(double t, const double* state, Sample& sample) const {
  sample.t = t;
  sample.state.assign(state, state + integrator_.traits().size);
  sample.values.assign(events_.size(), 0.0);
  const bool succeeded = integrator_.guarded([&] {
    for (std::size_t k = 0; k < events_.size(); ++k) {
      if (events_[k].when) sample.values[k] = events_[k].when(t, state);
    }
  });
  if (!succeeded) sample.values.assign(events_.size(), notANumber);
}

bool Crossings::fires(int event, const Sample& a, const Sample& b) const {
  const double before = a.values[event], after = b.values[event];
  const Event::Direction direction = events_[event].direction;
  return (before < 0 && after >= 0 && direction != Event::Direction::Falling) ||
         (before > 0 && after <= 0 && direction != Event::Direction::Rising);
}

bool Crossings::anyFires(const Sample& a, const Sample& b) const {
  for (int event = 0; event < static_cast<int>(events_.size()); ++event) {
    if (fires(event, a, b)) return true;
  }
  return false;
}

std::optional<Crossings::Sample> Crossings::sampleAt(double t) {
  std::vector<double> state = start_->state;
  if (!integrator_.step(method_, start_->t, t, state.data(), *work_)) return std::nullopt;
  Sample sample;
  evaluate(t, state.data(), sample);
  return sample;
}

std::optional<Crossings::Bracket> Crossings::search(const Sample& a, const Sample& b) {
  const std::optional<Sample> middle = b.t - a.t > 4 * resolution_ && samplesLeft_-- > 0
                                           ? sampleAt(a.t + (b.t - a.t) / 2)
                                           : std::nullopt;
  if (!middle) return anyFires(a, b) ? std::optional(Bracket{a, b}) : std::nullopt;
  bool hides = false;
  for (std::size_t k = 0; k < events_.size(); ++k)
    hides = hides || mayHideZeros(a.values[k], middle->values[k], b.values[k]);
  for (const auto& [from, to] : {std::pair{&a, &*middle}, std::pair{&*middle, &b}}) {
    if (hides) {
      if (std::optional<Bracket> found = search(*from, *to)) return found;
    } else if (anyFires(*from, *to)) {
      return Bracket{*from, *to};
    }
  }
  return std::nullopt;
}

// The Illinois variant of regula falsi, with a bisection whenever three trials have not halved the
// bracket.
void Crossings::narrow(int event, Bracket& bracket) {
  auto& [a, b] = bracket;
  double before = a.values[event], after = b.values[event], width = b.t - a.t;
  int lastMoved = 0;
  for (int trial = 1; b.t - a.t > 2 * resolution_; ++trial) {
    const bool bisects = trial % 4 == 0 && b.t - a.t > std::exchange(width, b.t - a.t) / 2;
    const double fraction = bisects || !isFinite(before - after) ? 0.5 : before / (before - after);
    std::optional<Sample> sample = sampleAt(
        std::clamp(a.t + fraction * (b.t - a.t), a.t + resolution_ / 2, b.t - resolution_ / 2));
    if (!sample || std::isnan(sample->values[event])) return;
    const int moved = fires(event, a, *sample) ? 1 : -1;
    (moved > 0 ? after : before) = sample->values[event];
    if (moved == std::exchange(lastMoved, moved)) (moved > 0 ? before : after) /= 2;
    (moved > 0 ? b : a) = std::move(*sample);
  }
}

std::optional<Crossings::Bracket> Crossings::first(Method method, const Sample& start,
                                                   const Sample& end, bool mayTouch, Work& work) {
  if (!mayTouch && !anyFires(start, end)) return std::nullopt;
  method_ = method;
  start_ = &start;
  resolution_ = resolution(end.t, end.t - start.t);
  samplesLeft_ = mostSamples;
  work_ = &work;
  std::optional<Bracket> found = search(start, end);
  if (!found) return found;
  // Each event that has crossed by the earliest crossing so far may have an earlier one.
  const Sample origin = found->first;
  for (int event = 0; event < static_cast<int>(events_.size()); ++event) {
    if (!fires(event, origin, found->second)) continue;
    if (!fires(event, found->first, found->second)) *found = {origin, found->first};
    narrow(event, *found);
  }
  found->first = origin;
  return found;
}

}  // namespace TimeSchur::Details
