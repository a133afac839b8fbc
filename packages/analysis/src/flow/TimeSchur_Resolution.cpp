#include "flow/TimeSchur_Resolution.hpp"

namespace TimeSchur::Details {

int unresolvedParameter(const SensitivityContext& context, StepLinearization& linearization,
                        Index step, const double* state, const double* tangents,
                        const std::vector<double>& p) {
  const int n = linearization.size(), count = linearization.parameters();
  const double from = context.stepLog.time(step), to = context.stepLog.time(step + 1);
  const auto inParts = [&](int parts) {
    std::vector<double> u(state, state + n), moved(tangents, tangents + Index{n} * count);
    for (int k = 0; k < parts; ++k) {
      const double part = (to - from) / parts;
      const auto [rule, clock] =
          context.stepLog.between(step, from + k * part, to - (parts - 1 - k) * part);
      if (!linearization.take(rule, {clock}, u.data(), nullptr)) return std::vector<double>();
      linearization.forward(moved.data(), count, {});
    }
    return moved;
  };
  const std::vector<double> whole = inParts(1), halves = inParts(2);
  const auto& control = *context.settings.errorControl;
  for (std::size_t k = 0; k < std::min(whole.size(), halves.size()); ++k) {
    const double error = std::abs(whole[k] - halves[k]), size = p[k / n] != 0 ? p[k / n] : 1;
    const double tolerance =
        (control.lowersAbsolute ? 0 : control.absolute) + control.relative * std::abs(state[k % n]);
    if (!isFinite(error)) return static_cast<int>(k / n);
    if (error > 1e-2 * (std::abs(tangents[k]) + std::abs(halves[k])) &&
        error * std::abs(size) > 1e3 * tolerance)
      return static_cast<int>(k / n);
  }
  return -1;
}

}  // namespace TimeSchur::Details
