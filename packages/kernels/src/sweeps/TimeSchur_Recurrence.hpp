#pragma once

#include <vector>

#include "device/TimeSchur_Array.hpp"
#include "grid/TimeSchur_Hierarchy.hpp"

namespace TimeSchur::Details {

/// One rank's blocks of the recurrence x(j) = Phi(j) x(j - 1) + g(j).
struct Blocks {
  const double* phi = nullptr;  ///< width x width by columns, for each point.
  int width = 0;
  Interval points;

  /// At a pinned point the recurrence starts afresh, as if Phi were zero. These are the points
  /// 0, period, 2 period, ..., and lastPoint; or with period 0, only point 0; or with -1, none.
  Index period = -1;
  Index lastPoint = 0;

  TIMESCHUR_INLINE bool isPinned(Index k) const {
    const Index point = points.begin + k;
    return period > 0 ? point % period == 0 || point == lastPoint : period == 0 && point == 0;
  }
};

/// y(j) = Phi(j) x(j - 1), or y(j - 1) = Phi(j)' x(j), for `columns` columns at each point.
/// Point -1 is read or written just before the array.
void multiplyByBlocks(const Blocks& blocks, bool transposed, int columns, const double* x,
                      double* y, const Device& device = host());

/// product = a b, for square matrices by columns on the host.
using MatrixProduct = void (*)(int width, const double* a, const double* b, double* product);

/// Solves a rank's part of a recurrence by multilevel Schur complements: Algorithms 1 and 2 of
/// Badia and Olm. The last level has one element, the map across the whole rank.
class Recurrence {
 public:
  /// The set-up: the Schur complement of each level. `blocks` must outlive this.
  /// Element e of level k + 1 joins the points (e - 1) ratios[k] + 1 to e ratios[k] of level k.
  /// Without `needsTotal` there is no totalBlock(). Wide blocks go through `product`, if given.
  /// All arrays are on `device`.
  Recurrence(const Blocks& blocks, const std::vector<Index>& ratios, bool needsTotal = true,
             MatrixProduct product = nullptr, const Device& device = host());

  /// The right-hand sides of the levels above the first.
  struct Condensed {
    const double* g;
    int columns;
    bool transposed;
    std::vector<Array> levels;
  };

  /// With offset(), the map across this rank: out = Phi in + offset, or Phi' in + offset.
  const double* totalBlock() const { return levels_.back().phi; }
  static const double* offset(const Condensed& condensed) { return condensed.levels.back().data(); }

  /// The interior corrections, from the first level up.
  Condensed condense(const double* g, int columns, bool transposed) const;
  /// u(k) = v(k) + E(k) u(k + 1), from the last level down. `incoming` is x before the first
  /// point, or Phi' x of the point after the last.
  void expand(const Condensed& condensed, const double* incoming, double* x) const;

 private:
  const Device* device_;
  std::vector<Blocks> levels_;
  std::vector<Index> ratios_;  // 0 joins all points
  std::vector<Array> storage_;
};

}  // namespace TimeSchur::Details
