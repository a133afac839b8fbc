#include "dense/TimeSchur_TangentDecay.hpp"

#include <Teuchos_BLAS.hpp>
#include <algorithm>
#include <cmath>

#include "accuracy/TimeSchur_DifferenceTangents.hpp"

namespace TimeSchur::Details {
namespace {

using Matrix = std::vector<double>;  // by columns

constexpr Index pieces = 32;
// A product of tangents below `gone` gives the rate of decay at once; the last one need only be
// below `faded`.
constexpr double faded = 2e-2;
constexpr double gone = 1e-8;
constexpr double settled = 1e-3;

/// The largest entry of a - b, in the units of the components' sizes.
double distance(const Matrix& a, const Matrix& b, const std::vector<double>& sizes) {
  const std::size_t m = sizes.size();
  double largest = 0;
  for (std::size_t k = 0; k < a.size(); ++k) {
    const double entry = magnitude(a[k] - b[k]) * (sizes[k / m] / sizes[k % m]);
    largest = isFinite(entry) ? std::max(largest, entry) : HUGE_VAL;
  }
  return largest;
}

/// The tangents across consecutive pieces of a path, and the time at the end of each; or nothing.
struct Pieces {
  std::vector<double> tangents;
  std::vector<double> ends;
};

Pieces onOwnSteps(Integrator& integrator, Method method, const Path& path) {
  const int m = path.size();
  Sweep sweep;
  sweep.grid = TimeGrid::byPoints(path.times());
  sweep.endStep = path.steps();
  sweep.stride = divideUp(path.steps(), pieces);
  sweep.segments = divideUp(path.steps(), sweep.stride);
  const Array values = allocate("probe", sweep.segments * (2 + m) * m);
  for (Index s = 0; s < sweep.segments; ++s)
    std::copy_n(path.state(sweep.begin(s)), m, values.data() + s * m);
  sweep.starts = values.data();
  sweep.ends = values.data() + sweep.segments * m;
  sweep.tangents = sweep.ends + sweep.segments * m;
  sweep.tangent = Tangent::Newton;
  integrator.advanceReplicated(method, sweep, 1e-4);
  if (!allFinite(sweep.ends, static_cast<int>(sweep.segments * m))) return {};

  Pieces found{{sweep.tangents, sweep.tangents + sweep.segments * m * m}, {}};
  for (Index s = 0; s < sweep.segments; ++s) found.ends.push_back(path.times()[sweep.end(s)]);
  return found;
}

// Each piece ends in the middle of a long step, and so away from the events.
Pieces acrossResets(Integrator& integrator, const Settings& settings, Method method,
                    const Path& path) {
  const std::vector<double>& times = path.times();
  const auto length = [&](Index k) { return times[k + 1] - times[k]; };
  const Index stride = std::max<Index>(divideUp(path.steps(), pieces), 8);
  std::vector<Index> cuts;
  for (Index first = 1; first + stride < path.steps(); first += stride) {
    cuts.push_back(first);
    for (Index k = first; k < first + stride; ++k) {
      if (length(k) > length(cuts.back())) cuts.back() = k;
    }
  }

  Pieces found;
  AdaptiveSweep sweep(integrator, *settings.errorControl, settings.longestStep);
  const SegmentSet segments(std::max<Index>(static_cast<Index>(cuts.size()) - 1, 0), path.size(),
                            false);
  Work work;
  for (std::size_t k = 1; k < cuts.size(); ++k) {
    const Index from = cuts[k - 1];
    const double begin = times[from] + length(from) / 2, end = times[cuts[k]] + length(cuts[k]) / 2;
    std::vector<double> state(path.state(from), path.state(from) + path.size());
    if (!integrator.step(method, times[from], begin, state.data(), work)) return {};
    Checkpoint checkpoint{{0, 0, {length(from) / 2}}, MethodChoice(method)};
    // The predictor's order is too low for the real tolerances.
    if (method == Method::Predictor) checkpoint = sweep.firstCheckpoint(begin, state.data(), end);
    segments.flat().start(static_cast<Index>(k) - 1, checkpoint, begin, end, state.data());
    found.ends.push_back(end);
  }
  integrator.ledger()->addReplicated({work});
  integrator.ledger()->addReplicatedTotal(sweep.run(segments, 16 * stride));
  for (Index k = 0; k < segments.count(); ++k) {
    if (!segments[k].hasReachedEnd()) return {};
  }
  found.tangents = tangentsByDifferences(integrator, sweep, segments, false);
  return found;
}

}  // namespace

Forgetting forgettingAlong(Integrator& integrator, const Settings& settings, Method method,
                           const Path& path) {
  const int m = path.size();
  const Pieces found = integrator.jumpsWithState()
                           ? acrossResets(integrator, settings, method, path)
                           : onOwnSteps(integrator, method, path);
  const auto count = static_cast<Index>(found.ends.size());
  const Matrix zero(static_cast<std::size_t>(m) * m, 0.0);
  const std::vector<double> sizes = integrator.sizesAlong(path);
  const auto elapsed = [&](Index taken) { return found.ends[taken - 1] - path.times()[0]; };
  std::vector<Matrix> products{zero};
  for (int i = 0; i < m; ++i) products[0][i * m + i] = 1;
  for (Index s = 0; s < count; ++s) {
    products.push_back(zero);
    Teuchos::BLAS<int, double>().GEMM(Teuchos::NO_TRANS, Teuchos::NO_TRANS, m, m, m, 1.0,
                                      found.tangents.data() + s * m * m, m, products[s].data(), m,
                                      0.0, products[s + 1].data(), m);
    const double left = std::max(distance(products.back(), zero, sizes), smallestNormal);
    if (left < (s + 1 == count ? faded : gone)) return {-elapsed(s + 1) / std::log(left)};
  }

  // It has settled if it is within `settled` of its final value over the last quarter of the path,
  // and at least 0.5 from its first.
  Index from = count;
  while (from > 0 && distance(products[from - 1], products.back(), sizes) < settled) --from;
  if (4 * from > 3 * count || distance(products[0], products.back(), sizes) < 0.5) return {};
  return {-elapsed(from) / std::log(settled), products.back()};
}

}  // namespace TimeSchur::Details
