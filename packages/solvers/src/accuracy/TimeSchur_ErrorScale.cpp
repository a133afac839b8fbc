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
  const double widest = integrator_.model().norm().floor() * integrator_.comm().maxInSpace(largest);
  for (std::size_t i = 0; i < sizes_.size(); ++i) {
    double& usual = absolute_(i);
    double& shortest = absolute_(sizes_.size() + i);
    const double share = given_.roughAbsolute ? 1 : integrator_.shares()[i], floor = share * widest;
    const double automatic =
        given_.lowersAbsolute ? given_.relative * (1e-3 * sizes_[i] + (share > 0 ? floor : widest))
                              : HUGE_VAL;
    usual = shortest =
        std::min(std::max(automatic, given_.roughAbsolute.value_or(0)), given_.absolute) +
        smallestNormal;
    const bool staysNearZero = sizes_[i] < floor && integrator_.startedAtZero(static_cast<int>(i));
    // Well above the subnormal numbers, which are slow.
    if (given_.lowersAbsolute && !given_.roughAbsolute && !staysNearZero)
      usual = std::min(usual, 1e-280);
  }
}

std::vector<double> ErrorScale::floorsAt(const double* state) const {
  std::vector<double> floors = integrator_.shares();
  const double common = !given_.lowersAbsolute || given_.roughAbsolute
                            ? 0
                            : integrator_.model().norm().commonFloor(
                                  state, static_cast<int>(sizes_.size()), integrator_.comm());
  for (double& floor : floors) floor *= given_.relative * common;
  return floors;
}

bool ErrorScale::areClose(const AdaptiveSegment& segment, const double* other, Index joints) const {
  return integrator_.comm().allInSpace(segment.flat().isClose(
      segment.index(), other, tolerances(), floorsAt(segment.state()).data(), joints));
}

}  // namespace TimeSchur::Details
