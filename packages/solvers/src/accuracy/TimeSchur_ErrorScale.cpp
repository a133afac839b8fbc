#include "accuracy/TimeSchur_ErrorScale.hpp"

#include <algorithm>

namespace TimeSchur::Details {

ErrorScale::ErrorScale(const ErrorTolerances& tolerances, const Integrator& integrator)
    : given_(tolerances),
      integrator_(integrator),
      sizes_(integrator.traits().size, 0.0),
      absolute_(allocate("absoluteTolerances", integrator.traits().size)) {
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
    const double automatic =
        given_.lowersAbsolute ? given_.relative * (1e-3 * sizes_[i] + floor) : HUGE_VAL;
    absolute_(i) = std::min(automatic, given_.absolute) + smallestNormal;
  }
}

bool ErrorScale::areClose(const double* a, const double* b) const {
  constexpr double share = 0.2;  // about the error of an ordinary step
  bool close = true;
  for (int i = 0; close && i < static_cast<int>(sizes_.size()); ++i) {
    const double allowed = std::max(share * tolerances().allowed(i, a[i], b[i]),
                                    32 * machineEpsilon * magnitude(a[i]));
    close = isFinite(a[i] - b[i]) && magnitude(a[i] - b[i]) <= allowed;
  }
  return integrator_.comm().maxInSpace(close ? 0 : 1) == 0;
}

}  // namespace TimeSchur::Details
