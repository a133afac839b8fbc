#pragma once

#include <algorithm>
#include <memory>
#include <new>
#include <utility>

#include "device/TimeSchur_Device.hpp"

namespace TimeSchur::Details {

/// Plain data in a device's memory. Copies share it, and like a Kokkos::View they may be members of
/// a kernel. Those on the host must be gone before Kokkos is finalized.
template <class T>
class ArrayOf {
 public:
  ArrayOf() = default;
  /// Uninitialized, so that pages are first touched by the kernel that fills them.
  ArrayOf(const char* label, Index size, const Device& device) : size_(size), device_(&device) {
    if (size > 0) owner_.memory = device.allocate(label, size * sizeof(T));
    data_ = static_cast<T*>(owner_.memory.get());
  }

  TIMESCHUR_INLINE T* data() const { return data_; }
  TIMESCHUR_INLINE std::size_t size() const { return size_; }
  TIMESCHUR_INLINE T& operator()(Index i) const { return data_[i]; }

  const Device& device() const { return device_ != nullptr ? *device_ : host(); }
  bool isShared() const { return owner_.memory.use_count() > 1; }

  /// This array if it is on `target`, or else a copy there. One of the two must be the host.
  ArrayOf on(const Device& target) const {
    if (&target == &device()) return *this;
    const auto count = static_cast<Index>(size_);
    ArrayOf copy("transferred", count, target);
    target.isHost() ? device().download(copy.data_, data_, count)
                    : target.upload(copy.data_, data_, count);
    return copy;
  }

 private:
  /// Counts references on the host only.
  union Owner {
#ifdef TIMESCHUR_DEVICE_PASS
    TIMESCHUR_INLINE Owner() {}
    TIMESCHUR_INLINE Owner(const Owner& /*other*/) {}
    TIMESCHUR_INLINE Owner& operator=(const Owner& /*other*/) { return *this; }
    TIMESCHUR_INLINE ~Owner() {}
#else
    KOKKOS_FUNCTION Owner() : memory() {}
    KOKKOS_FUNCTION Owner(const Owner& other) noexcept : memory(other.memory) {}
    // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): shared_ptr handles it
    KOKKOS_FUNCTION Owner& operator=(const Owner& other) noexcept {
      memory = other.memory;
      return *this;
    }
    KOKKOS_FUNCTION ~Owner() { memory.~shared_ptr(); }
#endif
    std::shared_ptr<void> memory;
  };

  T* data_ = nullptr;
  std::size_t size_ = 0;
  const Device* device_ = nullptr;
  Owner owner_;
};

using Array = ArrayOf<double>;

template <class T = double>
ArrayOf<T> allocate(const char* label, Index size, const Device& device = host()) {
  return {label, size, device};
}

/// On the host.
inline Array zeros(const char* label, Index size) {
  Array array = allocate(label, size);
  std::fill_n(array.data(), size, 0.0);
  return array;
}

/// A copy on `device` of `count` items of the host's; empty if they are null.
template <class T>
ArrayOf<T> uploaded(const T* items, Index count, const Device& device) {
  ArrayOf<T> copy("uploaded", items != nullptr ? count : 0, device);
  device.upload(copy.data(), items, static_cast<Index>(copy.size()));
  return copy;
}

}  // namespace TimeSchur::Details
