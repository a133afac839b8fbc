#pragma once

// Every use of Kokkos's execution and memory spaces, and every difference between its versions.

#include <Kokkos_Core.hpp>
#include <cstring>
#include <memory>
#include <string>

#include "device/TimeSchur_Portability.hpp"

namespace TimeSchur::Details {

/// A kernel with a `Result`, as Kokkos reduces it.
template <class Kernel>
struct Reduction {
  using value_type = typename Kernel::Result;
  Kernel kernel;

  KOKKOS_FUNCTION void operator()(Index i, value_type& result) const { kernel(i, result); }
  KOKKOS_FUNCTION void init(value_type& result) const { result = value_type(); }
#if KOKKOS_VERSION >= 30700
  KOKKOS_FUNCTION void join(value_type& result, const value_type& other) const {
    result.join(other);
  }
#else
  KOKKOS_FUNCTION void join(volatile value_type& result, const volatile value_type& other) const {
    const_cast<value_type&>(result).join(const_cast<const value_type&>(other));
  }
#endif
};

/// What a Device is made of.
template <class Execution>
struct KokkosSpace {
  using Memory = typename Execution::memory_space;
  using Range = Kokkos::RangePolicy<Execution, Kokkos::IndexType<Index>>;

  static Index concurrency() { return Execution().concurrency(); }

  static std::shared_ptr<void> allocate(const char* label, std::size_t bytes) {
    return {Kokkos::kokkos_malloc<Memory>(std::string("TimeSchur::") + label, bytes),
            [](void* memory) { Kokkos::kokkos_free<Memory>(memory); }};
  }

  static void transfer(void* to, const void* from, std::size_t bytes, bool isUpload) {
    if constexpr (std::is_same_v<Memory, Kokkos::HostSpace>) {
      std::memmove(to, from, bytes);
    } else {
      isUpload ? copy<Memory, Kokkos::HostSpace>(to, from, bytes)
               : copy<Kokkos::HostSpace, Memory>(to, from, bytes);
    }
  }

  template <class Kernel>
  static void forEach(Index count, const Kernel& kernel) {
    static const std::string label(Kernel::label);
    Kokkos::parallel_for(label, Range(0, count), kernel);
  }

  template <class Kernel>
  static void reduce(Index count, const Kernel& kernel, typename Kernel::Result& result) {
    static const std::string label(Kernel::label);
    Kokkos::parallel_reduce(label, Range(0, count), Reduction<Kernel>{kernel}, result);
  }

 private:
  template <class To, class From>
  static void copy(void* to, const void* from, std::size_t bytes) {
    const Execution execution;
    Kokkos::deep_copy(execution, Kokkos::View<char*, To>(static_cast<char*>(to), bytes),
                      Kokkos::View<const char*, From>(static_cast<const char*>(from), bytes));
    execution.fence();
  }
};

using HostSpace = KokkosSpace<Kokkos::DefaultHostExecutionSpace>;

}  // namespace TimeSchur::Details
