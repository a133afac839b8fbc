#include "events/TimeSchur_Crossings.hpp"

#include <algorithm>
#include <utility>

#include "support/TimeSchur_Bracketing.hpp"

namespace TimeSchur::Details {
namespace {

// Enough to halve a step down to round-off at both of its ends.
constexpr int mostSamples = 100;
// As fractions of a step: the first spacing, and the least that noise in a function can keep it at.
constexpr double firstSpacing = 1e-6;
constexpr double leastSpacing = 1.0 / 4096;

/// Whether a function with these values at the ends and the middle of an interval may have more
/// zeros there than their signs show. The parabola through them turns within the interval if
/// |b - a| < 2 bend, and then dips by at most bend / 2; twice that is allowed for.
bool mayHideZeros(double a, double middle, double b) {
  const double bend = magnitude(a - 2 * middle + b);
  return magnitude(b - a) < 4 * bend &&
         std::min({magnitude(a), magnitude(middle), magnitude(b)}) < bend;
}

}  // namespace

Crossings::Crossings(Integrator& integrator)
    : integrator_(integrator),
      events_(integrator.schedule().events()),
      functions_(static_cast<int>(events_.size())) {
  for (const Event& event : events_) functions_ += static_cast<int>(event.switching.size());
}

void Crossings::evaluate(double t, const double* state, Sample& sample) const {
  sample.t = t;
  sample.state.assign(state, state + integrator_.traits().size);
  sample.values.assign(events_.size(), 0.0);
  const bool succeeded = integrator_.guardedInSpace([&] {
    for (std::size_t k = 0; k < events_.size(); ++k) {
      if (events_[k].when) sample.values[k] = events_[k].when(t, state);
      for (const auto& g : events_[k].switching) sample.values.push_back(g(t, state));
    }
  });
  if (!succeeded) sample.values.assign(functions_, notANumber);
}

bool Crossings::fires(int event, const Sample& a, const Sample& b) const {
  const double before = a.values[event], after = b.values[event];
  const Event::Direction direction = event < static_cast<int>(events_.size())
                                         ? events_[event].direction
                                         : Event::Direction::Either;
  return (before < 0 && after >= 0 && direction != Event::Direction::Falling) ||
         (before > 0 && after <= 0 && direction != Event::Direction::Rising);
}

bool Crossings::anyFires(const Sample& a, const Sample& b) const {
  return anyCrosses(a, b, static_cast<int>(events_.size()));
}

/// Of the first `functions`.
bool Crossings::anyCrosses(const Sample& a, const Sample& b, int functions) const {
  for (int k = 0; k < functions; ++k) {
    if (fires(k, a, b)) return true;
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
  if (!middle) return anyCrosses(a, b, functions_) ? std::optional(Bracket{a, b}) : std::nullopt;
  bool hides = false;
  for (int k = 0; k < functions_; ++k)
    hides = hides || mayHideZeros(a.values[k], middle->values[k], b.values[k]);
  for (const auto& [from, to] : {std::pair{&a, &*middle}, std::pair{&*middle, &b}}) {
    if (hides) {
      if (std::optional<Bracket> found = search(*from, *to)) return found;
    } else if (anyCrosses(*from, *to, functions_)) {
      return Bracket{*from, *to};
    }
  }
  return std::nullopt;
}

void Crossings::narrow(int event, Bracket& bracket) {
  Sample &a = bracket.first, &b = bracket.second;
  narrowBracket({a.t, a.values[event]}, {b.t, b.values[event]}, resolution_,
                [&](double t) -> std::optional<BracketTrial> {
                  std::optional<Sample> sample = sampleAt(t);
                  if (!sample || std::isnan(sample->values[event])) return std::nullopt;
                  const BracketTrial trial{sample->values[event], fires(event, a, *sample)};
                  (trial.isPastRoot ? b : a) = std::move(*sample);
                  return trial;
                });
}

std::optional<Crossings::Bracket> Crossings::locate(const Sample& a, const Sample& b) {
  samplesLeft_ = mostSamples;
  std::optional<Bracket> found = search(a, b);
  if (!found) return found;
  // Each function that has crossed by the earliest crossing so far may have an earlier one. The
  // events come last, as one may have crossed before a jump that takes it back.
  const Sample origin = found->first;
  for (int turn = 0; turn < functions_; ++turn) {
    const int k = (turn + static_cast<int>(events_.size())) % functions_;
    if (fires(k, origin, found->first)) *found = {origin, found->first};
    if (fires(k, found->first, found->second)) narrow(k, *found);
  }
  found->first = origin;
  return found;
}

/// Whether min(|g(a)|, |g(b)|) < 2 (the change of g in this interval or the last), for some event.
bool Crossings::comesNear(const Sample& a, const Sample& b) const {
  for (std::size_t k = 0; k < earlier_.values.size(); ++k) {
    const double move =
        std::max(magnitude(b.values[k] - a.values[k]), magnitude(a.values[k] - earlier_.values[k]));
    if (std::min(magnitude(a.values[k]), magnitude(b.values[k])) < 2 * move) return true;
  }
  return earlier_.values.empty();
}

void Crossings::adaptSpacing(const Sample& a, const Sample& b, double least) {
  double wanted = earlier_.values.empty() ? spacing_ : HUGE_VAL;
  for (std::size_t k = 0; k < earlier_.values.size(); ++k) {
    const double first = earlier_.values[k], second = a.values[k], third = b.values[k];
    const double bend =
        magnitude((third - second) / (b.t - a.t) - (second - first) / (a.t - earlier_.t)) /
        (b.t - earlier_.t);
    const double size = std::max({magnitude(first), magnitude(second), magnitude(third)});
    if (bend > 0) wanted = std::min(wanted, std::sqrt(size / bend));
  }
  spacing_ = std::clamp(std::max(wanted, least), spacing_ / 2,
                        2 * (b.t - a.t) > spacing_ ? 1.5 * spacing_ : spacing_);
  earlier_.t = a.t;
  earlier_.values = a.values;
}

std::optional<Crossings::Bracket> Crossings::first(Method method, const Sample& start,
                                                   const Sample& end, bool mayTouch, Work& work) {
  const double length = end.t - start.t;
  method_ = method;
  start_ = &start;
  resolution_ = resolution(end.t, length);
  work_ = &work;
  spacing_ = std::max({spacing_, firstSpacing * length, 8 * resolution_});
  std::optional<Sample> last;
  do {
    const Sample& a = last ? *last : start;
    const double left = end.t - a.t;
    std::optional<Sample> next =
        left > spacing_ ? sampleAt(a.t + std::min(spacing_, left / 2)) : std::nullopt;
    const Sample& b = next ? *next : end;
    const bool isNear = last || next ? comesNear(a, b) : mayTouch;
    adaptSpacing(a, b, std::max(leastSpacing * length, 8 * resolution_));
    if (std::optional<Bracket> found =
            isNear || anyCrosses(a, b, functions_) ? locate(a, b) : std::nullopt) {
      if (anyFires(found->first, found->second)) return found;
      if (found->second.t < end.t) next = std::move(found->second);
    }
    last = std::move(next);
  } while (last);
  return std::nullopt;
}

// The components move by different fractions, so that their effects do not cancel.
double Crossings::roundOff(int event, const Sample& a) const {
  constexpr double fraction = 1e-12;
  std::vector<double> state = a.state;
  for (std::size_t i = 0; i < state.size(); ++i)
    state[i] *= 1 + fraction * std::cos(2.0 * static_cast<double>(i));
  Sample moved;
  evaluate(a.t, state.data(), moved);
  return magnitude(moved.values[event] - a.values[event]) * (machineEpsilon / fraction);
}

}  // namespace TimeSchur::Details
