#pragma once

#include <algorithm>
#include <cmath>
#include <list>
#include <utility>

#include "TimeSchur_Index.hpp"

namespace TimeSchur::Details {

/// Names a matrix of a step: M for 0 stages, M / h + K for 1, and that of coupled stages for more.
struct MatrixKey {
  int stages;
  double stepSize;
  int lanes = 1;
};

/// Keeps the items that were used last, by the matrix that they belong to.
template <class Item>
class MatrixCache {
 public:
  /// Step sizes within the relative `tolerance` are the same.
  MatrixCache(Index capacity, double tolerance)
      : capacity_(std::max<Index>(capacity, 1)), tolerance_(tolerance) {}

  /// Null if there is none.
  Item* find(const MatrixKey& key) {
    const auto found = std::find_if(items_.begin(), items_.end(), [&](const auto& item) {
      return item.first.stages == key.stages && item.first.lanes == key.lanes &&
             std::abs(item.first.stepSize - key.stepSize) <= tolerance_ * key.stepSize;
    });
    if (found == items_.end()) return nullptr;
    items_.splice(items_.begin(), items_, found);
    return &items_.front().second;
  }

  /// Frees the room for an item of `key`, before that is made.
  void makeRoomFor(const MatrixKey& key) {
    if (find(key) != nullptr) items_.pop_front();
    if (static_cast<Index>(items_.size()) >= capacity_) items_.pop_back();
  }

  Item& add(const MatrixKey& key, Item item) {
    return items_.emplace_front(key, std::move(item)).second;
  }

  void clear() { items_.clear(); }

 private:
  Index capacity_;
  double tolerance_;
  std::list<std::pair<MatrixKey, Item>> items_;  // the latest first
};

}  // namespace TimeSchur::Details
