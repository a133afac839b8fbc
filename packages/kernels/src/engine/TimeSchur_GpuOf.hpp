#pragma once

#include <stdexcept>
#include <string>

#include "device/TimeSchur_Recycler.hpp"
#include "engine/TimeSchur_DeviceOf.hpp"
#include "engine/TimeSchur_ModelLanes.hpp"
#include "sweeps/TimeSchur_Gpu.hpp"

namespace TimeSchur::Details {

/// The GPU that a rank has been given.
struct GpuShare {
  std::string name;
  double freeBytes;  ///< Divided among the ranks that have it.
};

/// The kernels of a model on a GPU, a lane to each thread. Beside what KokkosSpace has, `Space` has
/// claim(NodeRank), which gives a GpuShare or throws.
template <class Model, class Space>
class GpuOf final : public DeviceOf<Space, Gpu> {
  static_assert(std::is_trivially_copyable_v<Model>,
                "A TimeSchur model on a GPU is copied there byte by byte, so it must be plain "
                "data. It cannot hold a Table, a View or a std::vector.");

 public:
  /// A GpuOpener.
  static std::shared_ptr<const Gpu> open(const void* model, NodeRank node) {
    constexpr double leastMegabytes = 64;
    const GpuShare share = Space::claim(node);
    if (share.freeBytes < leastMegabytes * 1e6) {
      throw std::runtime_error("the " + share.name + " has only " +
                               std::to_string(static_cast<int>(share.freeBytes / 1e6)) +
                               " MB free for this rank, and 64 are needed");
    }
    return std::make_shared<GpuOf>(*static_cast<const Model*>(model), share);
  }

  // A quarter of the memory each for scratch and for a window, and the rest for spare blocks.
  GpuOf(const Model& model, GpuShare share)
      : share_(std::move(share)), lanes_(model, *this, share_.freeBytes / 4) {}

  std::string name() const override { return share_.name; }
  double usableBytes() const override { return share_.freeBytes / 4; }

  std::shared_ptr<void> allocate(const char* label, std::size_t bytes) const override {
    constexpr std::size_t smallest = 4096;  // so that the many small arrays share their blocks
    return recycler_.take(std::max(bytes, smallest), [&](std::size_t ample) {
      try {
        return Space::allocate(label, ample);
      } catch (const std::exception&) {
        recycler_.freeSpare();
        return Space::allocate(label, ample);
      }
    });
  }

  void advance(const Scheme& scheme, const Sweep& sweep) const override {
    lanes_.template advance<double>(scheme, sweep);
  }
  void advanceAdaptively(const Scheme& scheme, const Burst& burst) const override {
    lanes_.template advanceAdaptively<double>(scheme, burst);
  }

 private:
  GpuShare share_;
  Recycler recycler_{256, share_.freeBytes / 2};
  ModelLanes<Model, Space> lanes_;
};

/// A module's side of its boundary: the opener for the one of `Models` that has this name and size.
template <class Space, class... Models>
GpuOpener* openerOf(std::string_view name, std::size_t bytes) {
  GpuOpener* open = nullptr;
  ((open = name == typeid(Models).name() && bytes == sizeof(Models) ? GpuOf<Models, Space>::open
                                                                    : open),
   ...);
  return open;
}

}  // namespace TimeSchur::Details
