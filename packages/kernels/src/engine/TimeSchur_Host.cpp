#include <sys/mman.h>

#include <cstdint>
#include <utility>

#include "device/TimeSchur_Recycler.hpp"
#include "engine/TimeSchur_DeviceOf.hpp"
#include "engine/TimeSchur_KokkosSpace.hpp"

namespace TimeSchur::Details {
namespace {

// The spare blocks stay below 1 GB. The C library recycles smaller ones well enough.
constexpr std::size_t smallestRecycled = 1 << 16;
constexpr std::size_t largestRecycled = 1 << 26;
constexpr std::size_t mostSpare = 12;

thread_local const Recycler* current = nullptr;

/// Huge pages make the first touch many times cheaper. They must be whole and aligned.
std::shared_ptr<void> freshMemory(const char* label, std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 2 << 20;
  if (bytes >= page / 2) {
    const std::size_t whole = (bytes + page - 1) / page * page;
    const std::shared_ptr<void> padded = HostSpace::allocate(label, whole + page);
    const std::size_t excess = reinterpret_cast<std::uintptr_t>(padded.get()) % page;
    char* const first = static_cast<char*>(padded.get()) + (page - excess) % page;
    madvise(first, whole, MADV_HUGEPAGE);
    return {padded, first};
  }
#endif
  return HostSpace::allocate(label, bytes);
}

class Host : public DeviceOf<HostSpace, Device> {
 public:
  Host() : DeviceOf(true) {}

  std::string name() const override { return "CPU"; }
  std::shared_ptr<void> allocate(const char* label, std::size_t bytes) const override {
    const auto fresh = [&](std::size_t ample) { return freshMemory(label, ample); };
    const bool recycles =
        current != nullptr && bytes >= smallestRecycled && bytes <= largestRecycled;
    return recycles ? current->take(bytes, fresh) : fresh(bytes);
  }
};

}  // namespace

const Device& host() {
  static const Host device;
  return device;
}

HostRecycling::HostRecycling() : recycler_(mostSpare), outer_(std::exchange(current, &recycler_)) {}

HostRecycling::~HostRecycling() { current = outer_; }

}  // namespace TimeSchur::Details
