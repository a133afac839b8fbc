#pragma once

#include <memory>

#include "grid/TimeSchur_Hierarchy.hpp"
#include "schur/TimeSchur_Recycler.hpp"
#include "support/TimeSchur_Communicator.hpp"

namespace TimeSchur::Details {

/// `width` values for each of a rank's points on one level, after a ghost slot for the point
/// before them. Copies share the values.
class PointValues {
 public:
  PointValues() = default;
  /// Uninitialized. Never without storage, so that addresses tell values apart even at width 0.
  PointValues(Index points, int width)
      : storage_(Recycler::take((points + 1) * width + 1)), points_(points), width_(width) {}

  Index points() const { return points_; }
  int width() const { return width_; }
  Index size() const { return points_ * width_; }
  bool isAllocated() const { return storage_.use_count() > 0; }
  bool isShared() const { return storage_.use_count() > 1; }

  double* data() const { return storage_ ? storage_->data() + width_ : nullptr; }
  /// Local point `k`; the ghost is -1.
  double* at(Index k) const { return data() + k * width_; }

  PointValues sameShape() const { return {points_, width_}; }
  PointValues copy() const;
  void fill(double value) const;
  /// this = alpha a + beta b. Either may be this.
  void assign(double alpha, const PointValues& a, double beta, const PointValues& b) const;

 private:
  std::shared_ptr<Array> storage_;
  Index points_ = 0;
  int width_ = 0;
};

/// One level of a hierarchy as this rank sees it.
class Level {
 public:
  Level(Communicator comm, std::shared_ptr<const Hierarchy> hierarchy, int index);

  const Communicator& comm() const { return comm_; }
  const Hierarchy& hierarchy() const { return *hierarchy_; }
  int index() const { return index_; }
  Level at(int index) const { return {comm_, hierarchy_, index}; }

  /// The owners of the points before and after this rank's, or Communicator::nobody.
  int previousRank() const { return previousRank_; }
  int nextRank() const { return nextRank_; }

  Index lastPoint() const { return hierarchy_->elements(index_); }
  const Interval& points() const { return points_; }
  /// The local number of the first point that ends an element: point 0 ends none.
  Index firstEnd() const { return points_.begin == 0 ? 1 : 0; }
  Index localElements() const { return points_.size() - firstEnd(); }
  Index finePoint(Index point) const { return hierarchy_->finePoint(index_, point); }

  /// The local number, on this level, of local point `k` of a coarser level.
  Index localPointOf(const Level& coarser, Index k) const;

  PointValues makeValues(int width) const { return {points_.size(), width}; }
  /// Fills the ghost from the rank that owns it, or with zeros before point 0. Collective.
  void importGhost(const PointValues& values) const;
  /// Hands the ghost to the rank that owns it, and receives what the next rank has for this one's
  /// last point, or zeros. Collective.
  void exportGhost(const PointValues& values, double* received) const;
  /// Copies one point's values to every rank. Collective.
  void broadcast(const PointValues& values, Index point, double* result) const;

 private:
  Communicator comm_;
  std::shared_ptr<const Hierarchy> hierarchy_;
  int index_;
  Interval points_;
  int previousRank_ = Communicator::nobody;
  int nextRank_ = Communicator::nobody;
};

}  // namespace TimeSchur::Details
