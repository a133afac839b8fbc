#include "stepping/TimeSchur_LaneBatch.hpp"

#include <algorithm>

namespace TimeSchur::Details {

// Of entries that are transposed within the cache.
constexpr Index block = 64;

void LaneBatch::select(Index first, int count) {
  if (first == first_ && count == count_) return;
  release();
  first_ = first;
  count_ = count;
  if (count == 1) return;
  lanes_.resize(width_ * fieldLanes);
  for (Index i = 0; i < width_; i += block) {
    for (int lane = 0; lane < fieldLanes; ++lane) {
      copyToLane(states_ + (first + std::min(lane, count - 1)) * width_ + i,
                 std::min(block, width_ - i), lane, fieldLanes, lanes_.data() + i * fieldLanes);
    }
  }
}

void LaneBatch::release() {
  if (count_ > 1) copyTo(states_ + first_ * width_, width_, width_);
  count_ = 0;
}

void LaneBatch::copyTo(double* first, Index stride, Index size) {
  for (Index i = 0; i < size; i += block) {
    for (int lane = 0; lane < count_; ++lane) {
      copyFromLane(data() + i * lanes(), lanes(), lane, std::min(block, size - i),
                   first + lane * stride + i);
    }
  }
}

}  // namespace TimeSchur::Details
