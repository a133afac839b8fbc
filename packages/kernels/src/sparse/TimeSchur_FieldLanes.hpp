// The vectors of a large model hold one subdomain, or `fieldLanes` of them interleaved: entry i of
// lane k is at i * lanes + k. One entry of a sparse matrix then serves all lanes at once.
#pragma once

#include <vector>

#include "simd/TimeSchur_Pack.hpp"

namespace TimeSchur::Details {

/// The same for every instruction set, so that files built with different flags agree on it.
inline constexpr int fieldLanes = 16;

using FieldPack = PackOf<fieldLanes, NativeArchitecture>;

/// Aligned as interleaved vectors must be.
using FieldArray = std::vector<double, xsimd::aligned_allocator<double, 64>>;

template <class Value>
TIMESCHUR_INLINE Value* entriesAs(double* entries) {
  return reinterpret_cast<Value*>(entries);
}

template <class Value>
TIMESCHUR_INLINE const Value* entriesAs(const double* entries) {
  return reinterpret_cast<const Value*>(entries);
}

/// Calls action(zero) with the type of one entry in `lanes` lanes, which is 1 or fieldLanes.
template <class Action>
void withLanes(int lanes, const Action& action) {
  if (lanes == 1) {
    action(0.0);
  } else {
    action(FieldPack(0.0));
  }
}

/// Between lane `lane` of interleaved vectors and a plain one of `size` entries.
inline void copyFromLane(const double* interleaved, int lanes, int lane, Index size,
                         double* plain) {
  for (Index i = 0; i < size; ++i) plain[i] = interleaved[i * lanes + lane];
}

inline void copyToLane(const double* plain, Index size, int lane, int lanes, double* interleaved) {
  for (Index i = 0; i < size; ++i) interleaved[i * lanes + lane] = plain[i];
}

}  // namespace TimeSchur::Details
