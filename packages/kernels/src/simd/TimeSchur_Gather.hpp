#pragma once

// Loads from a different place in each lane. The vectors are built in registers: one loaded from
// memory that was just written lane by lane would wait for the stores to retire.

#include <utility>

#include "simd/TimeSchur_Pack.hpp"

namespace TimeSchur::Details {

/// The whole part of each lane, which must lie in [0, 2^31).
template <class Value>
TIMESCHUR_INLINE void toIndices(const Value& x, Index* indices) {
#if defined(__AVX__) && !defined(TIMESCHUR_DEVICE_PASS)
  if constexpr (vectorWidthOf<Value> == 4) {
    TIMESCHUR_UNROLL
    for (int k = 0; k < Value::lanes / 4; ++k, indices += 4) {
      const __m128i four = _mm256_cvttpd_epi32(x.part[k].data);
      const Index low = _mm_cvtsi128_si64(four), high = _mm_extract_epi64(four, 1);
      indices[0] = low & 0xFFFFFFFF;
      indices[1] = low >> 32;
      indices[2] = high & 0xFFFFFFFF;
      indices[3] = high >> 32;
    }
    return;
  }
#endif
  TIMESCHUR_UNROLL
  for (int lane = 0; lane < laneCount<Value>; ++lane) {
    indices[lane] = static_cast<Index>(getLane(x, lane));
  }
}

template <int Stride, class Batch, std::size_t... Lane>
TIMESCHUR_INLINE Batch gatherVector(const double* data, const Index* at,
                                    std::index_sequence<Lane...> /*lanes*/) {
  return Batch{data[Stride * at[Lane]]...};
}

/// data[Stride at[lane]] in each lane.
template <int Stride, class Value>
TIMESCHUR_INLINE Value gather(const double* data, const Index* at) {
  if constexpr (std::is_same_v<Value, double>) {
    return data[Stride * *at];
  } else {
    Value result;
#ifndef TIMESCHUR_DEVICE_PASS
    constexpr int width = Value::vectorWidth;
    TIMESCHUR_UNROLL
    for (int k = 0; k < Value::lanes / width; ++k) {
      result.part[k].data = gatherVector<Stride, typename Value::Batch>(
                                data, at + k * width, std::make_index_sequence<width>())
                                .data;
    }
#endif
    return result;
  }
}

/// data[Stride at[lane]] and data[Stride at[lane] + 1] in each lane.
template <int Stride, class Value>
TIMESCHUR_INLINE void gatherPairs(const double* data, const Index* at, Value& first,
                                  Value& second) {
#if defined(__AVX__) && !defined(TIMESCHUR_DEVICE_PASS)
  if constexpr (vectorWidthOf<Value> == 4) {
    TIMESCHUR_UNROLL
    for (int k = 0; k < Value::lanes / 4; ++k, at += 4) {
      const __m256d even = _mm256_loadu2_m128d(data + Stride * at[2], data + Stride * at[0]);
      const __m256d odd = _mm256_loadu2_m128d(data + Stride * at[3], data + Stride * at[1]);
      first.part[k].data = _mm256_unpacklo_pd(even, odd);
      second.part[k].data = _mm256_unpackhi_pd(even, odd);
    }
    return;
  }
#endif
  first = gather<Stride, Value>(data, at);
  second = gather<Stride, Value>(data + 1, at);
}

}  // namespace TimeSchur::Details
