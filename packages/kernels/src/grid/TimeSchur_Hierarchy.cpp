#include "grid/TimeSchur_Hierarchy.hpp"

#include <algorithm>
#include <utility>

namespace TimeSchur::Details {

Interval share(Index count, int part, int parts) {
  const auto start = [&](Index p) { return p * (count / parts) + std::min(p, count % parts); };
  return {start(part), start(part + 1)};
}

Hierarchy::Hierarchy(Index steps, std::vector<Index> ratios, int ranks)
    : ratios_(std::move(ratios)), elements_{steps}, spans_{1}, ranks_(ranks) {
  for (Index& ratio : ratios_) {
    ratio = std::min(ratio, elements_.back());  // keeps the spans from overflowing
    spans_.push_back(std::min(spans_.back() * ratio, steps));
    elements_.push_back(divideUp(elements_.back(), ratio));
  }
}

Index Hierarchy::finePoint(int level, Index point) const {
  return std::min(point * span(level), elements(0));
}

Interval Hierarchy::ownedPoints(int level, int rank) const {
  const auto lastPointUpTo = [&](Index subdomainEnd) {
    const Index fine = finePoint(subdomainLevel(), subdomainEnd);
    return fine == elements(0) ? elements(level) : fine / span(level);
  };
  const Interval subdomains = share(elements(subdomainLevel()), rank, ranks_);
  return {rank == 0 ? 0 : lastPointUpTo(subdomains.begin) + 1, lastPointUpTo(subdomains.end) + 1};
}

int Hierarchy::owner(int level, Index point) const {
  int low = 0;
  int high = ranks_ - 1;
  while (low < high) {
    const int middle = low + (high - low) / 2;
    if (point < ownedPoints(level, middle).end) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

}  // namespace TimeSchur::Details
