#include "accuracy/TimeSchur_DifferenceTangents.hpp"

#include <algorithm>
#include <cmath>

namespace TimeSchur::Details {
namespace {

// size min(sqrt(tolerance / size), 1e-3). The end of a segment is known only to the tolerance, and
// this balances that noise against the truncation error.
double increment(const AdaptiveSegment& segment, int i, const ErrorScale& scale) {
  double size = segment.flat().largest(segment.index(), i);
  if (size == 0) size = scale.sizes()[i] > 0 ? scale.sizes()[i] : 1;
  return std::min(std::sqrt(scale.tolerances().allowed(i, size, size) / size), 1e-3) * size;
}

}  // namespace

std::vector<double> tangentsByDifferences(Integrator& integrator, AdaptiveSweep& sweep,
                                          const SegmentSet& segments, bool isShared) {
  const int m = integrator.traits().size;
  const SegmentSet moved(segments.count() * m, m, false);
  Index mostSteps = 0;
  for (Index k = 0; k < moved.count(); ++k) {
    const AdaptiveSegment base = segments[k / m];
    std::vector<double> start(base.startState(), base.startState() + m);
    start[k % m] += increment(base, static_cast<int>(k % m), sweep.scale());
    moved.flat().start(k, base.course().first, base.begin(), base.end(),
                       base.hasReachedEnd() ? start.data() : nullptr);
    if (k % m == 0) mostSteps = std::max(mostSteps, 4 * base.steps() + 256);
  }
  const SweepTotal work = sweep.run(moved, mostSteps);
  isShared ? integrator.ledger()->addSharedTotal(work)
           : integrator.ledger()->addReplicatedTotal(work);

  std::vector<double> tangents(moved.count() * m, 0.0);
  for (Index k = 0; k < moved.count(); ++k) {
    const AdaptiveSegment base = segments[k / m], own = moved[k];
    const double change = own.startState()[k % m] - base.startState()[k % m];
    for (int i = 0; own.hasReachedEnd() && i < m; ++i)
      tangents[k * m + i] = (own.state()[i] - base.state()[i]) / change;
  }
  return tangents;
}

}  // namespace TimeSchur::Details
