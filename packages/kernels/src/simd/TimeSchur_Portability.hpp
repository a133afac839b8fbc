#pragma once

// Where kernels run and where their data live, and every difference between Kokkos versions.

#include <Kokkos_Core.hpp>
#include <cstddef>
#include <string>
#include <type_traits>

#include "TimeSchur_Index.hpp"

// Small fixed-size arrays stay in registers only if everything that touches them is inlined.
// A build without optimization would only take longer to compile.
#if defined(__CUDACC__) || defined(__HIPCC__)
#define TIMESCHUR_INLINE KOKKOS_FORCEINLINE_FUNCTION
#elif defined(__OPTIMIZE__)
#define TIMESCHUR_INLINE __attribute__((always_inline)) inline
#else
#define TIMESCHUR_INLINE inline
#endif

#if defined(__clang__) || defined(__CUDACC__) || !defined(__OPTIMIZE__)
#define TIMESCHUR_UNROLL
#define TIMESCHUR_KEEP_LOOP
#else
#define TIMESCHUR_UNROLL _Pragma("GCC unroll 8")
#define TIMESCHUR_KEEP_LOOP _Pragma("GCC unroll 1")
#endif

namespace TimeSchur::Details {

using ExecutionSpace = Kokkos::DefaultExecutionSpace;

inline constexpr bool runsOnHost = std::is_same_v<ExecutionSpace::memory_space, Kokkos::HostSpace>;

// Kernels, MPI and the host's control flow all read the same small arrays.
#ifdef KOKKOS_HAS_SHARED_SPACE
using MemorySpace = std::conditional_t<runsOnHost, Kokkos::HostSpace, Kokkos::SharedSpace>;
#else
static_assert(runsOnHost, "TimeSchur needs Kokkos::SharedSpace (Kokkos 4) to run on a device");
using MemorySpace = Kokkos::HostSpace;
#endif

template <class T>
using ArrayOf = Kokkos::View<T*, MemorySpace>;
using Array = ArrayOf<double>;

/// Uninitialized, so that pages are first touched by the kernel that fills them.
template <class T = double>
ArrayOf<T> allocate(const std::string& label, Index size) {
  return ArrayOf<T>(Kokkos::view_alloc(Kokkos::WithoutInitializing, "TimeSchur::" + label),
                    static_cast<std::size_t>(size));
}

using IndexRange = Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<Index>>;

/// Runs body(0) to body(count - 1) in parallel and waits, so that the host may read the results.
template <class Body>
void forEach(const char* label, Index count, const Body& body) {
  Kokkos::parallel_for(label, IndexRange(0, count), body);
  if constexpr (!runsOnHost) ExecutionSpace().fence();
}

inline int concurrency() { return ExecutionSpace().concurrency(); }

}  // namespace TimeSchur::Details
