#include "flow/TimeSchur_TangentControl.hpp"

#include <algorithm>
#include <cmath>

#include "adaptive/TimeSchur_StepController.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

void raiseTo(const std::vector<double>& values, std::vector<double>& sizes, double factor = 1) {
  sizes.resize(std::max(sizes.size(), values.size()), 0.0);
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (isFinite(values[k])) sizes[k] = std::max(sizes[k], factor * std::abs(values[k]));
  }
}

}  // namespace

// The stages are solved to about 1e-10, and differences keep fewer digits still.
double TangentControl::relative() const {
  const auto& control = context_.settings.errorControl;
  return std::max(control ? control->relative : 0, linearization_.isExact() ? 1e-10 : 1e-5);
}

TangentControl::Trial TangentControl::attempt(Index step, double from, double to,
                                              const Values& state, const Values& tangents,
                                              const ParameterMoves& moves) {
  const auto advance = [&](Trial& trial, double begin, double end) {
    const auto [rule, clock] = context_.stepLog.between(step, begin, end);
    if (!linearization_.take(rule, {clock}, trial.state.data(), nullptr)) return false;
    linearization_.forward(trial.tangents.data(), static_cast<int>(tangents.size() / state.size()),
                           moves);
    return true;
  };
  const double middle = from + (to - from) / 2;
  Trial whole{state, tangents, {}}, halves = whole;
  if (!advance(whole, from, to) || !advance(halves, from, middle) || !advance(halves, middle, to))
    return halves;
  for (std::size_t k = 0; k < tangents.size(); ++k) {
    const double error = std::abs(whole.tangents[k] - halves.tangents[k]);
    halves.errors.push_back(isFinite(error) ? error : largestDouble);
  }
  raiseTo(halves.state, stateSizes_);
  return halves;
}

// A tangent is round-off if a change of its parameter by max(|p|, 1) leaves the state as it is. A
// parameter of zero has no scale to tell that by.
double TangentControl::excessOf(const Values& errors, const Values& sizes) const {
  const std::size_t n = stateSizes_.size();
  const auto& control = context_.settings.errorControl;
  const double absolute = control && !control->lowersAbsolute ? control->absolute : 0;
  double excess = 0;
  for (std::size_t first = 0; first < errors.size(); first += n) {
    const double unit = first / n < p_.size() ? std::max(std::abs(p_[first / n]), 1.0) : 1;
    const bool mayBeNoise = first / n < p_.size() && p_[first / n] != 0;
    const double floor = (isField_ ? 1e-3 : 1e-9) * context_.comm.maxInSpace(*std::max_element(
                                                        &sizes[first], &sizes[first] + n));
    for (std::size_t i = 0; i < n; ++i) {
      if (mayBeNoise && sizes[first + i] * unit < 100 * machineEpsilon * stateSizes_[i]) continue;
      const double allowed = relative() * (sizes[first + i] + floor) + absolute / unit;
      excess = std::max(excess, errors[first + i] / (allowed + 1e-280));
    }
  }
  return context_.comm.maxInSpace(excess);
}

void TangentControl::inspect(Index step, Values& state, Values& tangents,
                             const ParameterMoves& moves) {
  const Trial trial = attempt(step, context_.stepLog.time(step), context_.stepLog.time(step + 1),
                              state, tangents, moves);
  if (trial.errors.empty()) return;
  raiseTo(trial.errors, errors_);
  raiseTo(tangents = trial.tangents, sizes_);
  state = trial.state;
}

// A tangent that starts from zero as a high power of t has no small relative error, so the first
// attempt lends it a size. An error that only halves with the step is noise, which no parts cure.
bool TangentControl::refine(Index step, Values& state, Values& tangents,
                            const ParameterMoves& moves, Values& stops) {
  const double first = context_.stepLog.time(step), end = context_.stepLog.time(step + 1);
  const double shortest = 1e-9 * (end - first) + 64 * StepController::shortestStep(end);
  const std::size_t known = stops.size();
  Values lent;
  int noisy = 0;
  for (double t = first, length = end - first, rejected = HUGE_VAL; t < end;) {
    const double to = end - t <= 1.1 * length ? end : t + length;
    const Trial trial = attempt(step, t, to, state, tangents, moves);
    Values sizes = sizes_;
    if (lent.empty() && !trial.errors.empty()) raiseTo(trial.tangents, lent, 1e-6);
    raiseTo(lent, sizes), raiseTo(trial.tangents, sizes);
    // The errors of many parts add up, so each gets a tenth of the tolerance.
    const double excess = trial.errors.empty() ? HUGE_VAL : 10 * excessOf(trial.errors, sizes);
    if (excess > 1 && length > shortest) {
      rejected = excess;
      length = (to - t) / 2;
      continue;
    }
    noisy += excess > 1 || 3 * excess > std::exchange(rejected, HUGE_VAL) ? 1 : 0;
    if (noisy > 2 || !(excess < 1e-2 / relative())) {
      stops.resize(known);
      return false;
    }
    raiseTo(tangents = trial.tangents, sizes_);
    state = trial.state;
    if (to < end) stops.push_back(to);
    length = (to - t) * (excess < 1e-3 || noisy > 0 ? 2 : excess < 0.1 ? 1.2 : 1);
    t = to;
    if (static_cast<Index>(stops.size()) > context_.settings.mostSteps)
      throw std::runtime_error(
          text("by t = ", t, R"( it needs more steps than the "Maximum Number of Time Steps")"));
  }
  return true;
}

}  // namespace TimeSchur::Details
