#pragma once

#include <vector>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Details {

/// ceil(a / b) for a >= 0 and b > 0, without overflow.
constexpr Index divideUp(Index a, Index b) { return a / b + (a % b != 0 ? 1 : 0); }

/// The indices begin to end - 1.
struct Interval {
  Index begin = 0;
  Index end = 0;

  Index size() const { return end - begin; }
  bool empty() const { return end == begin; }
};

/// Part `part` of 0 to count - 1, cut into `parts` nearly equal intervals, the larger ones first.
Interval share(Index count, int part, int parts);

/// Nested partitions of a time interval, and their distribution over ranks.
///
/// Level 0 has one element for each step. An element of level k + 1 joins ratio(k) elements of
/// level k; the last may join fewer. Element i of a level leads from its point i to point i + 1.
/// The elements of level 1, the subdomains, are shared out evenly. A rank owns the end points of
/// its steps, on every level, and rank 0 also owns point 0. Higher elements may span ranks.
class Hierarchy {
 public:
  Hierarchy(Index steps, std::vector<Index> ratios, int ranks);

  int levels() const { return static_cast<int>(elements_.size()); }
  int ranks() const { return ranks_; }
  Index elements(int level) const { return elements_[level]; }
  const std::vector<Index>& elementCounts() const { return elements_; }
  /// Elements of `level` in one element of the next.
  Index ratio(int level) const { return ratios_[level]; }
  /// Steps in a full element of `level`.
  Index span(int level) const { return spans_[level]; }
  /// The level-0 point that is point `point` of `level`.
  Index finePoint(int level, Index point) const;

  Interval ownedPoints(int level, int rank) const;
  int owner(int level, Index point) const;

 private:
  int subdomainLevel() const { return levels() > 1 ? 1 : 0; }

  std::vector<Index> ratios_;
  std::vector<Index> elements_;
  std::vector<Index> spans_;
  int ranks_;
};

}  // namespace TimeSchur::Details
