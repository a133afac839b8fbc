#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <memory>

namespace TimeSchur::Details {

/// Hands freed memory out again. Fresh memory costs more than a sweep that fills it, and every
/// window and iterate asks for the same sizes.
class Recycler {
 public:
  /// The oldest spare blocks go when there are more than `mostBlocks` or `mostBytes`.
  explicit Recycler(std::size_t mostBlocks, double mostBytes = HUGE_VAL)
      : spare_(std::make_shared<Spare>(Spare{mostBlocks, mostBytes, {}})) {}

  /// At least `bytes`, from fresh(bytes) if no spare block fits. It may outlive the recycler.
  template <class Fresh>
  std::shared_ptr<void> take(std::size_t bytes, const Fresh& fresh) const {
    std::deque<Block>& blocks = spare_->blocks;
    const auto found = std::find_if(blocks.begin(), blocks.end(), [&](const Block& block) {
      return block.bytes >= bytes && block.bytes <= bytes + bytes / 2;
    });
    // A little more than asked for, as the next window's share may be a few points longer.
    const std::size_t ample = bytes + bytes / 32;
    Block block = found != blocks.end() ? *found : Block{fresh(ample), ample};
    if (found != blocks.end()) blocks.erase(found);
    return {block.memory.get(), [block, owner = std::weak_ptr(spare_)](void*) {
              if (const auto spare = owner.lock()) spare->keep(block);
            }};
  }

  void freeSpare() const { spare_->blocks.clear(); }

 private:
  struct Block {
    std::shared_ptr<void> memory;
    std::size_t bytes;
  };
  struct Spare {
    std::size_t mostBlocks;
    double mostBytes;
    std::deque<Block> blocks;

    void keep(const Block& block) {
      blocks.push_back(block);
      std::size_t bytes = 0;
      for (const Block& each : blocks) bytes += each.bytes;
      for (; blocks.size() > mostBlocks || static_cast<double>(bytes) > mostBytes;
           blocks.pop_front())
        bytes -= blocks.front().bytes;
    }
  };

  std::shared_ptr<Spare> spare_;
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
