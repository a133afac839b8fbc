#include "dense/TimeSchur_ExtrapolatedMaps.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace TimeSchur::Details {
namespace {

/// Enough terms for a model of order 6 or more.
std::vector<Index> stepCountsFor(const Scheme& scheme) {
  std::vector<Index> counts{2, 3, 4, 6, 8, 12};
  counts.resize(std::max(2, 7 - scheme.order));
  return counts;
}

/// The weights that give g(x), at x = 1 / steps, from g at the nodes x(i) = 1 / counts[i], if
/// g(x) = g(0) + x^p q(x) with a polynomial q. That the highest divided difference of q vanishes
/// fixes g(0), and Lagrange's formula then gives q(x).
std::vector<double> weightsFor(const std::vector<Index>& counts, int order, Index steps) {
  const double x = 1 / static_cast<double>(steps);
  std::vector<double> divided;
  std::vector<double> weights;
  for (const Index count : counts) {
    const double node = 1 / static_cast<double>(count);
    divided.push_back(std::pow(node, -order));
    weights.push_back(std::pow(x / node, order));
    for (const Index other : counts) {
      if (other == count) continue;
      const double otherNode = 1 / static_cast<double>(other);
      divided.back() /= node - otherNode;
      weights.back() *= (x - otherNode) / (node - otherNode);
    }
  }
  const double scale = (1 - std::accumulate(weights.begin(), weights.end(), 0.0)) /
                       std::accumulate(divided.begin(), divided.end(), 0.0);
  for (std::size_t i = 0; i < weights.size(); ++i) weights[i] += scale * divided[i];
  return weights;
}

/// total (+)= weight * term, in blocks of `size`; the last block has its own weight.
void accumulate(const Device& device, const double* term, Index blocks, int size, double weight,
                double lastWeight, bool isFirst, double* total) {
  const auto add = [&](Index first, Index count, double factor) {
    double* const sum = total + first;
    isFirst ? device.forEach(count, Scale{sum, factor, term + first})
            : device.forEach(count, Combine{sum, 1, sum, factor, term + first});
  };
  add(0, (blocks - 1) * size, weight);
  add((blocks - 1) * size, size, lastWeight);
}

}  // namespace

ExtrapolatedMaps::ExtrapolatedMaps(Integrator& integrator, const Scheme& scheme,
                                   const Window& window)
    : SweptMaps(integrator, window, 1), order_(scheme.order), stepCounts_(stepCountsFor(scheme)) {}

bool ExtrapolatedMaps::paysOff(const Scheme& scheme, const Hierarchy& hierarchy) {
  const std::vector<Index> counts = stepCountsFor(scheme);
  return scheme.history == 1 &&
         hierarchy.span(1) >= 12 * std::accumulate(counts.begin(), counts.end(), Index{0});
}

void ExtrapolatedMaps::advance(Sweep sweep) {
  const Index segments = sweep.segments;
  if (segments == 0) return integrator_.ledger()->addShared({});
  const Device& device = level().device();
  const Array spans = allocate("spans", 2 * segments, device);
  device.forEach(segments, SpansOfSweep{sweep, spans.data()});
  const auto weights = weightsFor(stepCounts_, order_, sweep.stride);
  const auto lastWeights =
      weightsFor(stepCounts_, order_, sweep.endStep - sweep.begin(segments - 1));

  const int width = integrator_.traits().width();
  const int blockSize = sweep.tangent != Tangent::None ? width * width : 0;
  const Array ends = allocate("coarseEnds", segments * width, device);
  const Array tangents = allocate("coarseTangents", segments * blockSize, device);
  Sweep coarse = sweep;
  coarse.spans = spans.data();
  coarse.ends = ends.data();
  coarse.tangents = tangents.data();
  SweepTotal work;
  for (std::size_t i = 0; i < stepCounts_.size(); ++i) {
    coarse.stride = stepCounts_[i];
    const SweepTotal part = integrator_.advanceInTotal(Method::Stepper, coarse);
    work.all += part.all;
    work.busiest += part.busiest;
    accumulate(device, coarse.ends, segments, width, weights[i], lastWeights[i], i == 0,
               sweep.ends);
    accumulate(device, coarse.tangents, segments, blockSize, weights[i], lastWeights[i], i == 0,
               sweep.tangents);
  }
  integrator_.ledger()->addSharedTotal(work);
}

}  // namespace TimeSchur::Details
