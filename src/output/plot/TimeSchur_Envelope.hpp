#pragma once

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

namespace TimeSchur::Driver {

struct Point {
  double x = 0;
  double y = 0;
};

/// A curve in bounded memory: the lowest and the highest point of each of its slices along x, so
/// that no peak is lost. The order in which points are added makes no difference.
class Envelope {
 public:
  explicit Envelope(std::size_t slices) : slices_(slices) {}

  /// Leaves out a point that is not finite. A greater x must not have a lesser `slice`.
  void add(std::size_t slice, Point point) {
    if (!std::isfinite(point.y)) return;
    const auto isBelow = [](Point a, Point b) { return std::tie(a.y, a.x) < std::tie(b.y, b.x); };
    Slice& kept = slices_[slice];
    if (isBelow(point, kept.lowest)) kept.lowest = point;
    if (isBelow(kept.highest, point)) kept.highest = point;
  }

  /// By increasing x.
  std::vector<Point> points() const {
    std::vector<Point> all;
    for (const auto& [lowest, highest] : slices_) {
      if (lowest.y > highest.y) continue;
      all.push_back(lowest.x < highest.x ? lowest : highest);
      if (lowest.x != highest.x) all.push_back(lowest.x < highest.x ? highest : lowest);
    }
    return all;
  }

 private:
  struct Slice {
    Point lowest{0, HUGE_VAL};
    Point highest{0, -HUGE_VAL};
  };

  std::vector<Slice> slices_;
};

}  // namespace TimeSchur::Driver
