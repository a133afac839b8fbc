#pragma once

#include <memory>
#include <vector>

#include "device/TimeSchur_Array.hpp"
#include "grid/TimeSchur_Hierarchy.hpp"
#include "support/TimeSchur_Communicator.hpp"
#include "vectors/TimeSchur_CutKernels.hpp"

namespace TimeSchur::Details {

/// `width` values for each of a rank's points on one level, after a ghost slot for the point
/// before them. Copies share the values, which the host can read only if they are its own.
class PointValues {
 public:
  PointValues() = default;
  /// Uninitialized. Never without storage, so that addresses tell values apart even at width 0.
  PointValues(Index points, int width, const Device& device = host())
      : storage_("pointValues", (points + 1) * width + 1, device), points_(points), width_(width) {}

  const Device& device() const { return storage_.device(); }
  Index points() const { return points_; }
  int width() const { return width_; }
  Index size() const { return points_ * width_; }
  bool isAllocated() const { return storage_.size() > 0; }
  bool isShared() const { return storage_.isShared(); }

  double* data() const { return isAllocated() ? storage_.data() + width_ : nullptr; }
  /// Local point `k`; the ghost is -1.
  double* at(Index k) const { return data() + k * width_; }

  PointValues sameShape() const { return {points_, width_, device()}; }
  PointValues copy() const;
  /// These values if they are on `target`, or else a copy that is.
  PointValues on(const Device& target) const;
  /// Sets the first `count` points from `other`, or from an array of the host's.
  void copyFirst(Index count, const PointValues& other) const;
  void setFirst(Index count, const double* values) const {
    device().upload(data(), values, count * width_);
  }
  void fill(double value) const;
  /// Gives every point these values.
  void fill(const std::vector<double>& point) const;
  /// this = alpha a + beta b. Either may be this.
  void assign(double alpha, const PointValues& a, double beta, const PointValues& b) const;

 private:
  Array storage_;
  Index points_ = 0;
  int width_ = 0;
};

/// One level of a hierarchy as this rank sees it.
class Level {
 public:
  Level(Communicator comm, std::shared_ptr<const Hierarchy> hierarchy, int index,
        const Device& device = host());

  const Communicator& comm() const { return comm_; }
  const Hierarchy& hierarchy() const { return *hierarchy_; }
  /// Where its values are.
  const Device& device() const { return *device_; }
  int index() const { return index_; }
  Level at(int index) const { return {comm_, hierarchy_, index, *device_}; }

  /// The owners of the points before and after this rank's, or Communicator::nobody.
  int previousRank() const { return previousRank_; }
  int nextRank() const { return nextRank_; }

  Index lastPoint() const { return hierarchy_->elements(index_); }
  const Interval& points() const { return points_; }
  /// The local number of the first point that ends an element: point 0 ends none.
  Index firstEnd() const { return points_.begin == 0 ? 1 : 0; }
  Index localElements() const { return points_.size() - firstEnd(); }
  Index finePoint(Index point) const { return hierarchy_->finePoint(index_, point); }

  LevelPoints layout() const {
    return {points_.begin, hierarchy_->span(index_), hierarchy_->elements(0)};
  }
  /// The local number, on this level, of local point `k` of a coarser level.
  Index localPointOf(const Level& coarser, Index k) const {
    return layout().localPoint(coarser.layout().finePoint(k));
  }

  PointValues makeValues(int width) const { return {points_.size(), width, *device_}; }
  /// Fills the ghost from the rank that owns it, or with zeros before point 0. Collective.
  void importGhost(const PointValues& values) const;
  /// Hands the ghost to the rank that owns it, and receives what the next rank has for this one's
  /// last point, or zeros. Collective.
  void exportGhost(const PointValues& values, double* received) const;
  /// Copies one point's values to the host of every rank. Collective.
  void broadcast(const PointValues& values, Index point, double* result) const;

 private:
  /// `received` gets zeros if `source` is nobody.
  void exchange(const PointValues& values, const double* sent, int destination, double* received,
                int source) const;

  Communicator comm_;
  const Device* device_;
  std::shared_ptr<const Hierarchy> hierarchy_;
  int index_;
  Interval points_;
  int previousRank_ = Communicator::nobody;
  int nextRank_ = Communicator::nobody;
};

}  // namespace TimeSchur::Details
