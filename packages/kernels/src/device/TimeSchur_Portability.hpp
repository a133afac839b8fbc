#pragma once

// What kernel code needs to be compiled for the host and for a GPU alike.

#include <Kokkos_Macros.hpp>
#include <cstddef>
#include <type_traits>

#include "TimeSchur_Index.hpp"

// Small fixed-size arrays stay in registers only if everything that touches them is inlined.
// A build without optimization would only take longer to compile.
#ifdef __OPTIMIZE__
#define TIMESCHUR_HOST_INLINE __attribute__((always_inline)) inline
#else
#define TIMESCHUR_HOST_INLINE inline
#endif
#if defined(__CUDACC__) || defined(__HIPCC__)
#define TIMESCHUR_INLINE KOKKOS_FORCEINLINE_FUNCTION
#else
#define TIMESCHUR_INLINE TIMESCHUR_HOST_INLINE
#endif

// The body of a kernel, with all that it calls inlined.
#if defined(__CUDACC__) || defined(__HIPCC__)
#define TIMESCHUR_FLATTEN KOKKOS_FORCEINLINE_FUNCTION
#else
#define TIMESCHUR_FLATTEN __attribute__((flatten, noinline))
#endif

#if defined(__clang__) || defined(__CUDACC__) || !defined(__OPTIMIZE__)
#define TIMESCHUR_UNROLL
#define TIMESCHUR_KEEP_LOOP
#else
#define TIMESCHUR_UNROLL _Pragma("GCC unroll 8")
#define TIMESCHUR_KEEP_LOOP _Pragma("GCC unroll 1")
#endif

// Before a template that the host also calls with a function of its own, which no GPU could call.
#ifdef __NVCC__
#define TIMESCHUR_TAKES_HOST_FUNCTIONS _Pragma("nv_exec_check_disable")
#else
#define TIMESCHUR_TAKES_HOST_FUNCTIONS
#endif

// Defined while a compiler makes the GPU's code.
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__) || defined(__SYCL_DEVICE_ONLY__)
#define TIMESCHUR_DEVICE_PASS
#endif
