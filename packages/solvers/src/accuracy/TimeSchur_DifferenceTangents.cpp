#include "accuracy/TimeSchur_DifferenceTangents.hpp"

#include <algorithm>
#include <cmath>

namespace TimeSchur::Details {
namespace {

// size min(sqrt(tolerance / size), 1e-3). The end of a segment is known only to the tolerance, and
// this balances that noise against the truncation error.
double increment(const AdaptiveSegment& segment, int i, const ErrorScale& scale) {
  double size = 0;
  for (std::size_t k = 0; k < segment.checkpoints().size(); ++k)
    size = std::max(size, magnitude(segment.stateAt(k)[i]));
  if (size == 0) size = scale.sizes()[i] > 0 ? scale.sizes()[i] : 1;
  return std::min(std::sqrt(scale.tolerances().allowed(i, size, size) / size), 1e-3) * size;
}

}  // namespace

std::vector<double> tangentsByDifferences(Integrator& integrator, AdaptiveSweep& sweep,
                                          const std::vector<AdaptiveSegment>& segments,
                                          bool isShared) {
  const int m = integrator.traits().size;
  std::vector<AdaptiveSegment> moved;
  std::vector<AdaptiveSegment*> needed;
  moved.reserve(segments.size() * m);
  Index mostSteps = 0;
  for (const AdaptiveSegment& base : segments) {
    for (int j = 0; j < m; ++j) {
      std::vector<double> start(base.stateAt(0), base.stateAt(0) + m);
      start[j] += increment(base, j, sweep.scale());
      moved.emplace_back(base.checkpoints().front(), base.begin(), base.end(), start.data(), m,
                         false);
      if (base.hasReachedEnd()) needed.push_back(&moved.back());
    }
    mostSteps = std::max(mostSteps, 4 * base.steps() + 256);
  }
  const SweepWork work = sweep.run(needed, mostSteps);
  isShared ? integrator.ledger()->addShared(work) : integrator.ledger()->addReplicated(work);

  std::vector<double> tangents(moved.size() * m, 0.0);
  for (std::size_t k = 0; k < moved.size(); ++k) {
    const AdaptiveSegment& base = segments[k / m];
    const double change = moved[k].stateAt(0)[k % m] - base.stateAt(0)[k % m];
    for (int i = 0; moved[k].hasReachedEnd() && i < m; ++i)
      tangents[k * m + i] = (moved[k].state()[i] - base.state()[i]) / change;
  }
  return tangents;
}

}  // namespace TimeSchur::Details
