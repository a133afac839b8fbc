#include "periodic/TimeSchur_Returns.hpp"

#include <algorithm>

#include "support/TimeSchur_Vectors.hpp"

namespace TimeSchur::Details {

using Values = std::vector<double>;

Values rangesOf(const Path& path, Index first, int size) {
  Values lowest(path.state(first), path.state(first) + size), highest = lowest;
  for (Index k = first; k <= path.steps(); ++k) {
    for (int i = 0; i < size; ++i) {
      lowest[i] = std::min(lowest[i], path.state(k)[i]);
      highest[i] = std::max(highest[i], path.state(k)[i]);
    }
  }
  addScaled(-1, lowest, highest.data());
  return highest;
}

std::vector<Return> returnsOf(const Path& path, Index first, int size, const Values& firingTimes,
                              const Communicator& comm) {
  const double* origin = path.state(first);
  Values scales = rangesOf(path, first, size);
  const double least = 1e-12 * maxNorm(comm, scales);
  if (least == 0) return {};
  for (int i = 0; i < size; ++i) scales[i] += 1e-6 * std::abs(origin[i]) + least;

  // For each step, a'a, a'b and b'b, where a leads from the origin to its start and b along it.
  Values sums(3 * (path.steps() - first), 0.0);
  for (Index k = first; k < path.steps(); ++k) {
    double* own = &sums[3 * (k - first)];
    for (int i = 0; i < size; ++i) {
      const double a = (path.state(k)[i] - origin[i]) / scales[i];
      const double b = (path.state(k + 1)[i] - path.state(k)[i]) / scales[i];
      own[0] += a * a, own[1] += a * b, own[2] += b * b;
    }
  }
  comm.sumInSpace(sums.data(), static_cast<int>(sums.size()));
  double farthest = 0;
  for (std::size_t k = 0; k < sums.size(); k += 3) farthest = std::max(farthest, sums[k]);

  // A return begins once the distance has halved, and ends once it has doubled again.
  std::vector<Return> returns;
  double away = 0;  // the largest distance since the last return
  bool isNear = false;
  for (Index k = first; k < path.steps(); ++k) {
    const double* own = &sums[3 * (k - first)];
    const double from = path.times()[k], to = path.times()[k + 1];
    const auto firing = std::lower_bound(firingTimes.begin(), firingTimes.end(), from);
    const bool jumps = firing != firingTimes.end() && *firing < to;
    const double s = jumps || own[2] == 0 ? 0 : std::clamp(-own[1] / own[2], 0.0, 1.0);
    const Return here{from + s * (to - from) - path.times()[first],
                      std::sqrt(std::max(own[0] + s * (2 * own[1] + s * own[2]), 0.0) / farthest)};
    if (isNear && here.distance < returns.back().distance) returns.back() = here;
    if (isNear && here.distance > 2 * returns.back().distance + 0.05) isNear = false, away = 0;
    if (isNear) continue;
    away = std::max(away, std::sqrt(own[0] / farthest));
    isNear = away > 0.25 && here.distance < away / 2;
    if (isNear) returns.push_back(here);
  }
  return returns;
}

Index pointBetweenFirings(const Path& path, const Values& firingTimes) {
  const Values& times = path.times();
  const double latest = (2 * times.front() + times.back()) / 3;
  double widest = 0, middle = times.front(), before = times.front();
  for (const double t : firingTimes) {
    if (before > latest) break;
    if (t - before > widest) widest = t - before, middle = (before + t) / 2;
    before = t;
  }
  return std::lower_bound(times.begin(), times.end() - 1, middle) - times.begin();
}

}  // namespace TimeSchur::Details
