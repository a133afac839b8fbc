#pragma once

// Relative distances. Each is infinite for NaN, for lengths that differ, and for no values at all.

#include <algorithm>
#include <cmath>
#include <vector>

namespace TimeSchur::Testing {

using Values = std::vector<double>;

/// Cuts the states, of `size` entries each, into at most 100 stretches of time, and the entries
/// into groups of `together`. Gives the largest max |got - want| / max |want| of a group in a
/// stretch. A stretch has two states or more, so that a zero crossing does not demand all digits.
inline double distanceByGroups(const Values& got, const Values& want, std::size_t size,
                               std::size_t together) {
  if (want.empty() || got.size() != want.size() || want.size() % size != 0) return HUGE_VAL;
  const std::size_t points = want.size() / size;
  const std::size_t stretches = std::clamp<std::size_t>(points / 2, 1, 100);
  double largest = 0;
  for (std::size_t s = 0; s < stretches; ++s) {
    Values differences(size / together, 0.0);
    Values scales(size / together, 1e-300);
    const std::size_t end = (s + 1) * points / stretches * size;
    for (std::size_t i = s * points / stretches * size; i < end; ++i) {
      if (!std::isfinite(got[i] - want[i])) return HUGE_VAL;
      const std::size_t group = i % size / together;
      differences[group] = std::max(differences[group], std::abs(got[i] - want[i]));
      scales[group] = std::max(scales[group], std::abs(want[i]));
    }
    for (std::size_t group = 0; group < scales.size(); ++group)
      largest = std::max(largest, differences[group] / scales[group]);
  }
  return largest;
}

/// The promise for small models: relative to each component's own size around that time. The
/// values are states of `size` entries, in time order.
inline double componentDistance(const Values& got, const Values& want, std::size_t size) {
  return distanceByGroups(got, want, size, 1);
}

/// The same for one state.
inline double componentDistance(const Values& got, const Values& want) {
  return componentDistance(got, want, want.size());
}

/// The promise for sparse models: relative to the largest entry of the field around that time.
inline double fieldDistance(const Values& got, const Values& want, std::size_t size) {
  return distanceByGroups(got, want, size, size);
}

/// The same for one state.
inline double fieldDistance(const Values& got, const Values& want) {
  return fieldDistance(got, want, want.size());
}

/// The largest difference over the largest entry of `want`. It is blind to small entries, so it
/// suits matrices and truncation errors, but checks neither promise on a trajectory.
inline double normwiseDistance(const Values& got, const Values& want) {
  return distanceByGroups(got, want, want.size(), want.size());
}

}  // namespace TimeSchur::Testing
