#pragma once

#include <algorithm>
#include <deque>
#include <memory>

namespace TimeSchur::Details {

/// Hands freed memory out again. Fresh memory costs more than a sweep that fills it, and every
/// window and iterate asks for the same sizes.
class Recycler {
 public:
  explicit Recycler(std::size_t mostSpare) : mostSpare_(mostSpare) {}

  /// At least `bytes`, from fresh(bytes) if no spare block fits. It may outlive the recycler.
  template <class Fresh>
  std::shared_ptr<void> take(std::size_t bytes, const Fresh& fresh) const {
    const auto found = std::find_if(spare_->begin(), spare_->end(), [&](const Block& block) {
      return block.bytes >= bytes && block.bytes <= bytes + bytes / 2;
    });
    // A little more than asked for, as the next window's share may be a few points longer.
    const std::size_t ample = bytes + bytes / 32;
    Block block = found != spare_->end() ? *found : Block{fresh(ample), ample};
    if (found != spare_->end()) spare_->erase(found);
    return {block.memory.get(), [block, most = mostSpare_, owner = std::weak_ptr(spare_)](void*) {
              if (const auto spare = owner.lock()) {
                if (spare->size() == most) spare->pop_front();
                spare->push_back(block);
              }
            }};
  }

  void freeSpare() const { spare_->clear(); }

 private:
  struct Block {
    std::shared_ptr<void> memory;
    std::size_t bytes;
  };

  std::size_t mostSpare_;
  std::shared_ptr<std::deque<Block>> spare_ = std::make_shared<std::deque<Block>>();
};

/// While one lives, the large arrays that its thread frees on the host are used again.
class HostRecycling {
 public:
  HostRecycling();
  HostRecycling(const HostRecycling&) = delete;
  HostRecycling& operator=(const HostRecycling&) = delete;
  ~HostRecycling();

 private:
  Recycler recycler_;
  const Recycler* outer_;
};

}  // namespace TimeSchur::Details
