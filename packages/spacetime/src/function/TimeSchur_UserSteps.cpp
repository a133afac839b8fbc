#include "function/TimeSchur_UserSteps.hpp"

#include <algorithm>
#include <cmath>

#include "support/TimeSchur_Message.hpp"

namespace TimeSchur::Details {
namespace {

/// Relative to the state. Larger than sqrt(epsilon), as a step may solve its equations to 1e-12
/// only, and Newton's method needs few digits of its Jacobian.
constexpr double relativeIncrement = 1e-6;

}  // namespace

double UserSteps::largest(const double* x, const double* y) const {
  double most = 0;
  for (int i = 0; i < size_; ++i) {
    const double entry = y == nullptr ? x[i] : x[i] - y[i];
    most = isFinite(entry) ? std::max(most, std::abs(entry)) : HUGE_VAL;
  }
  return comm_.maxInSpace(most);
}

UserSteps::Outcome UserSteps::call(const std::function<void()>& function, double* result,
                                   Work& work) const {
  ++work.steps;
  const std::string thrown = messageOf(function);
  if (comm_.allInSpace(thrown.empty() && allFinite(result, size_))) return {true, {}};
  std::fill_n(result, size_, notANumber);
  return {false, comm_.firstMessageInSpace(thrown)};
}

UserSteps::Outcome UserSteps::take(Method method, double from, double to, double* x,
                                   Work& work) const {
  const auto& step = isCoarseStep(method) ? functions_.coarseStep : functions_.step;
  if (std::isfinite(largest(x))) return call([&] { step(from, to, x); }, x, work);
  std::fill_n(x, size_, notANumber);
  return {};
}

BaseStep UserSteps::linearize(Method method, double from, double to, const double* start,
                              double* end, Work& work) const {
  std::copy_n(start, size_, end);
  if (takesDifferences(method)) take(method, from, to, end, work);
  return {method, from, to, start, end};
}

// J v = (step(x + d v / |v|) - step(x)) |v| / d. An affine step has no truncation error, so there d
// is as large as the state, which leaves the least round-off.
void UserSteps::applyTangent(const BaseStep& base, double scale, double* v, Work& work) const {
  const double length = largest(v);
  if (length == 0) return;
  const double state = std::max(largest(base.start), largest(base.end));
  if (!std::isfinite(length) || !std::isfinite(state)) {
    std::fill_n(v, size_, notANumber);
  } else if (!takesDifferences(base.method)) {
    call([&] { functions_.tangent(base.from, base.to, base.start, v); }, v, work);
  } else {
    const double increment = (isAffine_ ? 1 : relativeIncrement) *
                             (std::isnormal(state * machineEpsilon) ? state : scale);
    for (int i = 0; i < size_; ++i) v[i] = base.start[i] + increment * (v[i] / length);
    take(base.method, base.from, base.to, v, work);
    for (int i = 0; i < size_; ++i) v[i] = (v[i] - base.end[i]) / increment * length;
  }
}

}  // namespace TimeSchur::Details
