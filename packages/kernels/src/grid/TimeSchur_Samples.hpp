#pragma once

#include <cstdint>
#include <vector>

#include "device/TimeSchur_Array.hpp"
#include "simd/TimeSchur_Gather.hpp"

namespace TimeSchur::Details {

/// Rows of a time, a value and one coefficient of the interval that follows, and an index that
/// finds the row of any time.
///
/// The index cuts the span into equal buckets. If row k lies in bucket k, as for times that are
/// nearly uniform, it needs no memory. Otherwise it lists the rows of each bucket.
class Samples {
 public:
  /// The largest size of a time, which keeps differences finite.
  static constexpr double largestTime = 1e300;
  static constexpr int stride = 3;

  Samples() = default;
  /// Throws InvalidInput unless there are two or more finite rows at increasing times.
  Samples(const std::vector<double>& times, const std::vector<double>& values);

  TIMESCHUR_INLINE Index size() const { return size_; }
  TIMESCHUR_INLINE double time(Index row) const { return data()[stride * row]; }
  TIMESCHUR_INLINE double value(Index row) const { return data()[stride * row + 1]; }
  double width(Index row) const { return time(row + 1) - time(row); }
  /// Zero at a jump, which is two rows at one time.
  double secant(Index row) const {
    return width(row) > 0 ? (value(row + 1) - value(row)) / width(row) : 0;
  }
  /// Zero until it is set.
  TIMESCHUR_INLINE double& coefficient(Index row) const { return data()[stride * row + 2]; }
  /// Row after row. One row before the first and one in the far future may be read too.
  TIMESCHUR_INLINE double* data() const { return rows_.data() + stride; }

  /// In each lane, the last row at or before t or, if they are nearly uniform, the nearest row.
  /// The times must lie within the rows'.
  template <class Time>
  TIMESCHUR_INLINE void findNearRows(const Time& t, Index* rows) const {
    toIndices(bucketOf(t), rows);
    if (lastBefore_.data() == nullptr) return;
    TIMESCHUR_UNROLL
    for (int lane = 0; lane < laneCount<Time>; ++lane) {
      rows[lane] = search(rows[lane], getLane(t, lane));
    }
  }

  /// The last row at or before t, which must lie within the rows' times.
  TIMESCHUR_INLINE Index rowOf(double t) const {
    Index row = 0;
    findNearRows(t, &row);
    return row - (t < time(row));
  }

 private:
  /// Monotone in t. It cannot be fused, so it rounds alike under all compiler flags.
  template <class Time>
  TIMESCHUR_INLINE Time bucketOf(const Time& t) const {
    return (t - origin_) * bucketsPerTime_;
  }

  TIMESCHUR_INLINE Index search(Index bucket, double t) const {
    Index row = lastBefore_.data()[bucket];
    // The answer is one of row to row + count. Most buckets need only the last comparison.
    for (Index count = lastBefore_.data()[bucket + 1] - row; count > 1; count -= count / 2) {
      row += time(row + count / 2) <= t ? count / 2 : 0;
    }
    return row + (time(row + 1) <= t);
  }

  void chooseBuckets(Index count);
  void buildIndex();

  Array rows_;
  ArrayOf<std::int32_t> lastBefore_;  // the last row before each bucket, or else row 0
  Index size_ = 0;
  double origin_ = 0;
  double bucketsPerTime_ = 0;
};

}  // namespace TimeSchur::Details
