#pragma once

#include <malloc.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <cstring>
#include <map>

#include "engine/TimeSchur_GpuOf.hpp"

namespace TimeSchur::Testing {

/// Stands in for a GPU, and is as strict as one. Its memory faults when the host touches it. Its
/// kernels run in another process, whose heap faults and whose other writes are lost.
///
/// TEST_GPU_BYTES sets its free memory, and with 0 there is none to open.
class GuardedSpace {
 public:
  static Details::GpuShare claim(Details::NodeRank node) {
    const char* const given = std::getenv("TEST_GPU_BYTES");
    const double bytes = given != nullptr ? std::strtod(given, nullptr) : 8e9;
    if (bytes == 0) throw std::runtime_error("no device was found");
    return {"Guarded " + std::to_string(node.rank) + " of " + std::to_string(node.ranks), bytes};
  }

  static Index concurrency() { return 1024; }

  /// Each block is new, and is followed by a page that is never opened.
  static std::shared_ptr<void> allocate(const char* /*label*/, std::size_t bytes) {
    void* const block =
        mmap(nullptr, bytes + page, PROT_NONE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (block == MAP_FAILED) throw std::bad_alloc();
    blocks[static_cast<char*>(block)] = bytes;
    // As doubles these bytes are NaN.
    withOpen(block, [&] { std::memset(block, 0xFF, std::min<std::size_t>(bytes, 1 << 20)); });
    return {block, [bytes](void* freed) {
              blocks.erase(static_cast<char*>(freed));
              munmap(freed, bytes + page);
            }};
  }

  static void transfer(void* to, const void* from, std::size_t bytes, bool isUpload) {
    withOpen(isUpload ? to : from, [&] { std::memcpy(to, from, bytes); });
  }

  /// Backward, since no kernel may rely on an order.
  template <class Kernel>
  static void forEach(Index count, const Kernel& kernel) {
    apart(Kernel::label, [&] {
      for (Index i = count; i-- > 0;) kernel(i);
    });
  }

  template <class Kernel>
  static void reduce(Index count, const Kernel& kernel, typename Kernel::Result& result) {
    using Result = typename Kernel::Result;
    const std::shared_ptr<void> total = allocate("total", sizeof result);
    apart(Kernel::label, [&] {
      Result parts[2];
      for (Index i = count; i-- > 0;) kernel(i, parts[i % 2]);
      parts[0].join(parts[1]);
      new (total.get()) Result(parts[0]);
    });
    transfer(&result, total.get(), sizeof result, false);
  }

 private:
  static constexpr std::size_t page = 4096;
  static inline std::map<char*, std::size_t, std::greater<>> blocks;

  template <class Action>
  static void withOpen(const void* address, const Action& action) {
    const char* const place = static_cast<const char*>(address);
    const auto block = blocks.lower_bound(place);
    if (block == blocks.end() || place >= block->first + block->second)
      throw std::logic_error("a transfer misses the device's memory");
    mprotect(block->first, block->second, PROT_READ | PROT_WRITE);
    action();
    mprotect(block->first, block->second, PROT_NONE);
  }

  template <class Action>
  static void apart(std::string_view label, const Action& action) {
    const pid_t child = fork();
    if (child == 0) {
      std::signal(SIGSEGV, SIG_DFL);
      for (const auto& [block, bytes] : blocks) mprotect(block, bytes, PROT_READ | PROT_WRITE);
      const std::size_t heap = mallinfo2().arena;
      if (heap > 0) mprotect(static_cast<char*>(sbrk(0)) - heap, heap, PROT_NONE);
      action();
      _exit(0);
    }
    int status = -1;
    if (child < 0 || waitpid(child, &status, 0) != child || status != 0)
      throw std::logic_error(std::string(label) + " has touched memory that is not the device's");
  }
};

}  // namespace TimeSchur::Testing
