#include "accuracy/TimeSchur_ErrorScale.hpp"

#include <algorithm>
#include <cmath>

namespace TimeSchur::Details {

ErrorScale::ErrorScale(const ErrorTolerances& tolerances, const Integrator& integrator)
    : given_(tolerances),
      integrator_(integrator),
      sizes_(integrator.traits().size, 0.0),
      absolute_(allocate("absoluteTolerances", 2 * Index{integrator.traits().size})) {
  note(integrator.magnitudes());
}

void ErrorScale::note(const double* values) {
  double largest = 0;
  for (std::size_t i = 0; i < sizes_.size(); ++i) {
    sizes_[i] = std::max(sizes_[i], magnitude(values[i]));
    largest = std::max(largest, sizes_[i]);
  }
  const double floor = integrator_.model().norm().floor() * integrator_.comm().maxInSpace(largest);
  for (std::size_t i = 0; i < sizes_.size(); ++i) {
    double& usual = absolute_(i);
    double& shortest = absolute_(sizes_.size() + i);
    const double automatic =
        given_.lowersAbsolute ? given_.relative * (1e-3 * sizes_[i] + floor) : HUGE_VAL;
    usual = shortest =
        std::min(std::max(automatic, given_.roughAbsolute.value_or(0)), given_.absolute) +
        smallestNormal;
    const bool staysNearZero = sizes_[i] < floor && integrator_.startedAtZero(static_cast<int>(i));
    // Well above the subnormal numbers, which are slow.
    if (given_.lowersAbsolute && !given_.roughAbsolute && !staysNearZero)
      usual = std::min(usual, 1e-280);
  }
}

double ErrorScale::common(const double* state) const {
  if (!given_.lowersAbsolute || given_.roughAbsolute) return 0;
  return given_.relative * integrator_.model().norm().commonFloor(
                               state, static_cast<int>(sizes_.size()), integrator_.comm());
}

bool ErrorScale::areClose(const AdaptiveSegment& segment, const double* state, const double* other,
                          Index joints) const {
  constexpr double mostShare = 0.2;
  const double share = std::clamp(1 / static_cast<double>(joints), 1e-3, mostShare);
  const double floor = common(state);
  bool close = true;
  for (int i = 0; close && i < static_cast<int>(sizes_.size()); ++i) {
    const double step = tolerances().allowed(i, state[i], other[i]) + floor;
    // The bound on round-off is generous. It counts only at a segment's end, and once the iteration
    // is down to it; else a change that could be followed would be lost.
    const double bound = segment.roundOff().empty() ? 0 : segment.roundOff()[i];
    const bool isSettled = segment.hasReachedEnd() &&
                           segment.lastMoves()[i] <= std::sqrt(static_cast<double>(joints)) * bound;
    const double allowed = std::clamp(0.1 * segment.moves()[i], share * step, mostShare * step) +
                           32 * machineEpsilon * magnitude(state[i]) + (isSettled ? bound : 0);
    close = isFinite(state[i] - other[i]) && magnitude(state[i] - other[i]) <= allowed;
  }
  return integrator_.comm().allInSpace(close);
}

}  // namespace TimeSchur::Details
