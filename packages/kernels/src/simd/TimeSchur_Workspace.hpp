#pragma once

// Sizes and arrays that are fixed at compile time when they can be, so that one kernel serves
// both models that fit in registers and models whose size is known only at run time.

#include <cstddef>

#include "device/TimeSchur_Portability.hpp"

namespace TimeSchur::Details {

/// As a compile-time size: known only at run time. A product with it is again `dynamic`.
inline constexpr int dynamic = 0;

template <int Size>
struct Extent {
  TIMESCHUR_INLINE explicit Extent(int /*size*/) {}
  TIMESCHUR_INLINE constexpr operator int() const { return Size; }  // NOLINT(*-explicit-*)
};

template <>
struct Extent<dynamic> {
  TIMESCHUR_INLINE explicit Extent(int size) : size_(size) {}
  TIMESCHUR_INLINE operator int() const { return size_; }  // NOLINT(*-explicit-*)

 private:
  int size_;
};

// GCC 12 warns of indices in unrolled copies that never run.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Warray-bounds"
/// Calls body(begin) to body(end - 1). With a fixed `Size` the loop is unrolled, which the compiler
/// would not do by itself to nested loops over packs; only then can small arrays stay in registers.
template <int Size, class Body>
TIMESCHUR_INLINE void loop(int begin, int end, const Body& body) {
  if constexpr (Size == dynamic) {
    for (int i = begin; i < end; ++i) body(i);
  } else {
    TIMESCHUR_UNROLL
    for (int i = 0; i < Size; ++i) {
      if (i >= begin && i < end) body(i);
    }
  }
}

#pragma GCC diagnostic pop

/// All kernels then share one copy of the code of `body`. That suits packs in loops of run-time
/// length, which are slow to compile and are in memory anyway.
template <class Body>
TIMESCHUR_FLATTEN auto callOutOfLine(const Body& body) {
  return body();
}

/// Hands out one thread's scratch memory. Without memory it only counts what is asked for.
class Arena {
 public:
  static constexpr std::size_t alignment = 64;

  TIMESCHUR_INLINE explicit Arena(char* memory) : memory_(memory) {}

  template <class T>
  TIMESCHUR_INLINE T* take(Index count) {
    T* taken = memory_ != nullptr ? reinterpret_cast<T*>(memory_ + used_) : nullptr;
    used_ += (count * sizeof(T) + alignment - 1) / alignment * alignment;
    return taken;
  }
  TIMESCHUR_INLINE std::size_t used() const { return used_; }

 private:
  char* memory_;
  std::size_t used_ = 0;
};

template <class T, int Size>
class Buffer {
 public:
  TIMESCHUR_INLINE Buffer(Arena& /*arena*/, int /*size*/) : data_() {}
  TIMESCHUR_INLINE T* data() { return data_; }
  TIMESCHUR_INLINE T& operator[](int i) { return data_[i]; }
  TIMESCHUR_INLINE const T& operator[](int i) const { return data_[i]; }

 private:
  T data_[Size];
};

template <class T>
class Buffer<T, dynamic> {
 public:
  TIMESCHUR_INLINE Buffer(Arena& arena, int size) : data_(arena.take<T>(size)) {}
  TIMESCHUR_INLINE T* data() { return data_; }
  TIMESCHUR_INLINE T& operator[](int i) const { return data_[i]; }

 private:
  T* data_;
};

}  // namespace TimeSchur::Details
