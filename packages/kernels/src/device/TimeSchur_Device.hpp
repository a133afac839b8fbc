#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "device/TimeSchur_Portability.hpp"

namespace TimeSchur::Details {

/// Memory, and the processors that run kernels on it: the host's or a GPU's. The host reaches a
/// GPU's memory only by upload() and download(), and a kernel reaches only its device's.
///
/// No Kokkos type appears here, so a GPU may lie in a module with a Kokkos of its own. A kernel is
/// plain data with a `label`, and is listed in TimeSchur_DeviceOf.hpp.
class Device {
 public:
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  bool isHost() const { return isHost_; }
  /// "CPU", or the GPU's.
  virtual std::string name() const = 0;
  /// The threads that it can hold at once.
  virtual Index concurrency() const = 0;

  /// Uninitialized, and aligned to 64 bytes.
  virtual std::shared_ptr<void> allocate(const char* label, std::size_t bytes) const = 0;

  /// Each comes after the kernels that were launched before it.
  template <class T>
  void upload(T* to, const T* from, Index count) const {
    if (count > 0) transfer(to, from, count * sizeof(T), true);
  }
  template <class T>
  void download(T* to, const T* from, Index count) const {
    if (count > 0) transfer(to, from, count * sizeof(T), false);
  }

  /// kernel(0) to kernel(count - 1), in parallel. A GPU may return before they have run.
  template <class Kernel>
  void forEach(Index count, const Kernel& kernel) const {
    if (count > 0) launch(Kernel::label, count, &kernel, nullptr);
  }
  /// The same for kernel(i, result), with the results joined.
  template <class Kernel>
  typename Kernel::Result reduce(Index count, const Kernel& kernel) const {
    typename Kernel::Result result;
    if (count > 0) launch(Kernel::label, count, &kernel, &result);
    return result;
  }

 protected:
  explicit Device(bool isHost) : isHost_(isHost) {}

 private:
  virtual void transfer(void* to, const void* from, std::size_t bytes, bool isUpload) const = 0;
  virtual void launch(std::string_view label, Index count, const void* kernel,
                      void* result) const = 0;

  bool isHost_;
};

/// Kokkos's default execution space on the host.
const Device& host();

}  // namespace TimeSchur::Details
