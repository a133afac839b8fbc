#pragma once

// GCC 12 warns of the deliberately undefined vectors in its own AVX-512 intrinsics.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop

#include "device/TimeSchur_Portability.hpp"

namespace TimeSchur::Details {

/// a b + c with one rounding, if the machine can. For AVX-512 and plain AVX, xsimd 8 leaves the
/// fusing to the optimizer, which may not do it.
template <class Batch>
TIMESCHUR_INLINE Batch fused(const Batch& a, const Batch& b, const Batch& c) {
#ifdef __FMA__
  if constexpr (Batch::size == 8) {
    return _mm512_fmadd_pd(a, b, c);
  } else if constexpr (Batch::size == 4) {
    return _mm256_fmadd_pd(a, b, c);
  } else {
    return _mm_fmadd_pd(a, b, c);
  }
#else
  return xsimd::fma(a, b, c);
#endif
}

}  // namespace TimeSchur::Details
