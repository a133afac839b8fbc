#pragma once

#include "sparse/TimeSchur_FieldLanes.hpp"

namespace TimeSchur::Details {

/// The states of a sweep's segments, of which some neighbours at a time are interleaved in lanes.
class LaneBatch {
 public:
  /// `states` has `width` entries for each segment. It is up to date only after release().
  LaneBatch(double* states, Index width) : states_(states), width_(width) {}

  /// Goes over to `count` segments from `first` on, at most fieldLanes. Lanes to spare repeat the
  /// last.
  void select(Index first, int count);
  void release();

  int lanes() const { return count_ == 1 ? 1 : fieldLanes; }
  double* data() { return count_ == 1 ? states_ + first_ * width_ : lanes_.data(); }

  /// Copies the first `size` entries of each segment, to places `stride` apart.
  void copyTo(double* first, Index stride, Index size);

 private:
  double* states_;
  Index width_;
  Index first_ = 0;
  int count_ = 0;
  FieldArray lanes_;
};

}  // namespace TimeSchur::Details
