#pragma once

#include <deque>
#include <memory>

#include "simd/TimeSchur_Portability.hpp"

namespace TimeSchur::Details {

/// While one lives, the large arrays that its thread frees are used again. The first touch of fresh
/// memory costs more than a sweep that fills it, and every window and iterate asks for the same
/// sizes.
class Recycler {
 public:
  Recycler();
  Recycler(const Recycler&) = delete;
  Recycler& operator=(const Recycler&) = delete;
  ~Recycler();

  /// Uninitialized, with at least `size` entries. It may outlive the recycler.
  static std::shared_ptr<Array> take(Index size);

 private:
  std::shared_ptr<std::deque<Array>> spare_;
  Recycler* outer_;
};

}  // namespace TimeSchur::Details
