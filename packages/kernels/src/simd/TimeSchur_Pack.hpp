#pragma once

#include <Sacado_Traits.hpp>
#include <cstring>
#include <type_traits>

#include "simd/TimeSchur_Lanes.hpp"
#include "simd/TimeSchur_Trigonometry.hpp"

namespace TimeSchur::Details {

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types, names and operators
// nvcc allows no vector in a function that might run on a GPU, as a model's may. No pack runs
// there, so the pass that makes the GPU's code sees them empty.
#ifdef TIMESCHUR_DEVICE_PASS
#define TIMESCHUR_PARTS static_assert(true)
#define TIMESCHUR_FOR_PARTS(statement)
#define TIMESCHUR_JOIN_PARTS(op, test) return false
#else
#define TIMESCHUR_PARTS Batch part[Parts]
#define TIMESCHUR_FOR_PARTS(statement) \
  TIMESCHUR_UNROLL                     \
  for (int k = 0; k < Parts; ++k) statement
#define TIMESCHUR_JOIN_PARTS(op, test)                          \
  auto joined = a.part[0];                                      \
  for (int k = 1; k < Parts; ++k) joined = joined op a.part[k]; \
  return xsimd::test(joined)
#endif
#define TIMESCHUR_EACH_PART(Result, expression)                 \
  Result result;                                                \
  TIMESCHUR_FOR_PARTS(result.part[k].data = (expression).data); \
  return result
// GCC would copy the whole struct through memory, in pieces narrower than the vectors.
#define TIMESCHUR_COPY_BY_PARTS(Type)                         \
  Type() = default;                                           \
  ~Type() = default;                                          \
  TIMESCHUR_INLINE Type(const Type& other) { *this = other; } \
  TIMESCHUR_INLINE Type& operator=(const Type& other) {       \
    TIMESCHUR_FOR_PARTS(part[k].data = other.part[k].data);   \
    return *this;                                             \
  }
#define TIMESCHUR_BINARY(Result, Operand, name, op)                         \
  TIMESCHUR_INLINE friend Result name(const Operand& a, const Operand& b) { \
    TIMESCHUR_EACH_PART(Result, a.part[k] op b.part[k]);                    \
  }
#define TIMESCHUR_ARITHMETIC(op)                \
  TIMESCHUR_BINARY(Pack, Pack, operator op, op) \
  TIMESCHUR_INLINE Pack& operator op##=(const Pack& b) { return *this = *this op b; }
#define TIMESCHUR_FUNCTION(name)                       \
  KOKKOS_FUNCTION friend Pack name(const Pack& a) {    \
    TIMESCHUR_EACH_PART(Pack, xsimd::name(a.part[k])); \
  }
#define TIMESCHUR_LANEWISE_FUNCTION2(name)                                  \
  KOKKOS_FUNCTION friend Pack name(const Pack& a, const Pack& b) {          \
    Pack result = a;                                                        \
    for (int lane = 0; lane < lanes; ++lane) {                              \
      setLane(result, lane, std::name(getLane(a, lane), getLane(b, lane))); \
    }                                                                       \
    return result;                                                          \
  }
// NOLINTEND(bugprone-macro-parentheses)

/// The result of comparing two Packs. It has no conversion to bool: lanes may disagree.
template <class Architecture, int Parts>
struct PackMask {
  using Batch = xsimd::batch_bool<double, Architecture>;

  TIMESCHUR_PARTS;

  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): owns nothing
  TIMESCHUR_COPY_BY_PARTS(PackMask)
  TIMESCHUR_BINARY(PackMask, PackMask, operator&&, &)
  TIMESCHUR_BINARY(PackMask, PackMask, operator||, |)
  TIMESCHUR_INLINE friend PackMask operator!(const PackMask& a) {
    TIMESCHUR_EACH_PART(PackMask, ~a.part[k]);
  }
  TIMESCHUR_INLINE friend bool allLanes(const PackMask& a) { TIMESCHUR_JOIN_PARTS(&, all); }
  TIMESCHUR_INLINE friend bool anyLane(const PackMask& a) { TIMESCHUR_JOIN_PARTS(|, any); }
};

/// One double for each of several subdomains, in `Parts` vectors.
/// `Architecture` is the instruction set, which keeps code built with different flags apart.
template <class Architecture, int Parts>
struct Pack {
  using Batch = xsimd::batch<double, Architecture>;
  using Mask = PackMask<Architecture, Parts>;
  static constexpr int vectorWidth = static_cast<int>(Batch::size);
  static constexpr int lanes = Parts * vectorWidth;

  TIMESCHUR_PARTS;

  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): owns nothing
  TIMESCHUR_COPY_BY_PARTS(Pack)
  TIMESCHUR_INLINE Pack(double value) {  // NOLINT(google-explicit-constructor): acts as a number
    TIMESCHUR_FOR_PARTS(part[k] = Batch(value));
  }

  TIMESCHUR_INLINE static Pack load(const double* values) {
    TIMESCHUR_EACH_PART(Pack, Batch::load_unaligned(values + k * vectorWidth));
  }
  TIMESCHUR_INLINE void store(double* values) const {
    TIMESCHUR_FOR_PARTS(part[k].store_unaligned(values + k * vectorWidth));
  }

  TIMESCHUR_ARITHMETIC(+)
  TIMESCHUR_ARITHMETIC(-)
  TIMESCHUR_ARITHMETIC(*)
  TIMESCHUR_ARITHMETIC(/)
  TIMESCHUR_INLINE friend Pack operator+(const Pack& a) { return a; }
  TIMESCHUR_INLINE friend Pack operator-(const Pack& a) { TIMESCHUR_EACH_PART(Pack, -a.part[k]); }

  TIMESCHUR_BINARY(Mask, Pack, operator<, <)
  TIMESCHUR_BINARY(Mask, Pack, operator<=, <=)
  TIMESCHUR_BINARY(Mask, Pack, operator==, ==)
  TIMESCHUR_INLINE friend Mask operator>(const Pack& a, const Pack& b) { return b < a; }
  TIMESCHUR_INLINE friend Mask operator>=(const Pack& a, const Pack& b) { return b <= a; }
  TIMESCHUR_INLINE friend Mask operator!=(const Pack& a, const Pack& b) { return !(a == b); }

  TIMESCHUR_INLINE friend Pack blend(const Mask& mask, const Pack& a, const Pack& b) {
    TIMESCHUR_EACH_PART(Pack, xsimd::select(mask.part[k], a.part[k], b.part[k]));
  }
  TIMESCHUR_INLINE friend Pack magnitude(const Pack& a) {
    TIMESCHUR_EACH_PART(Pack, xsimd::abs(a.part[k]));
  }
  TIMESCHUR_INLINE friend Pack multiplyAdd(const Pack& a, const Pack& b, const Pack& c) {
    TIMESCHUR_EACH_PART(Pack, fused(a.part[k], b.part[k], c.part[k]));
  }
  TIMESCHUR_INLINE friend Pack nearestWhole(const Pack& a) {
    TIMESCHUR_EACH_PART(Pack, xsimd::nearbyint(a.part[k]));
  }
  TIMESCHUR_INLINE friend Pack powerOfTwo(const Pack& whole) {
    TIMESCHUR_EACH_PART(Pack, xsimd::ldexp(Batch(1.0), xsimd::to_int(whole.part[k])));
  }
  TIMESCHUR_INLINE friend double getLane(const Pack& a, int lane) {
    double value = 0;
    std::memcpy(&value, reinterpret_cast<const char*>(&a) + lane * sizeof(double), sizeof(double));
    return value;
  }
  TIMESCHUR_INLINE friend void setLane(Pack& a, int lane, double value) {
    std::memcpy(reinterpret_cast<char*>(&a) + lane * sizeof(double), &value, sizeof(double));
  }

  // What models and Sacado call, found by argument-dependent lookup.
  // NOLINTNEXTLINE(readability-identifier-naming): Sacado's name
  TIMESCHUR_INLINE friend Pack if_then_else(const Mask& mask, const Pack& a, const Pack& b) {
    return blend(mask, a, b);
  }
  TIMESCHUR_INLINE friend Pack abs(const Pack& a) { return magnitude(a); }
  TIMESCHUR_INLINE friend Pack fabs(const Pack& a) { return magnitude(a); }
  TIMESCHUR_INLINE friend Pack min(const Pack& a, const Pack& b) { return blend(b < a, b, a); }
  TIMESCHUR_INLINE friend Pack max(const Pack& a, const Pack& b) { return blend(a < b, b, a); }
  TIMESCHUR_FUNCTION(floor)
  TIMESCHUR_FUNCTION(ceil)
  TIMESCHUR_FUNCTION(sqrt)
  TIMESCHUR_FUNCTION(cbrt)
  TIMESCHUR_FUNCTION(exp)
  TIMESCHUR_FUNCTION(expm1)
  TIMESCHUR_FUNCTION(log)
  TIMESCHUR_FUNCTION(log10)
  TIMESCHUR_FUNCTION(log1p)
  KOKKOS_FUNCTION friend Pack sin(const Pack& a) { TIMESCHUR_EACH_PART(Pack, sine<0>(a.part[k])); }
  KOKKOS_FUNCTION friend Pack cos(const Pack& a) { TIMESCHUR_EACH_PART(Pack, sine<1>(a.part[k])); }
  KOKKOS_FUNCTION friend Pack tan(const Pack& a) {
    TIMESCHUR_EACH_PART(Pack, libraryTan(a.part[k]));
  }
  TIMESCHUR_FUNCTION(asin)
  TIMESCHUR_FUNCTION(acos)
  TIMESCHUR_FUNCTION(atan)
  TIMESCHUR_FUNCTION(sinh)
  TIMESCHUR_FUNCTION(cosh)
  TIMESCHUR_FUNCTION(tanh)
  TIMESCHUR_FUNCTION(asinh)
  TIMESCHUR_FUNCTION(acosh)
  TIMESCHUR_FUNCTION(atanh)
  // xsimd's gives NaN for huge arguments. From 6 on, erf rounds to 1.
  KOKKOS_FUNCTION friend Pack erf(const Pack& a) {
    const Pack x = max(min(a, Pack(6.0)), Pack(-6.0));
    TIMESCHUR_EACH_PART(Pack, xsimd::erf(x.part[k]));
  }
  // xsimd's versions differ from the C library's at zero and for negative arguments, and every
  // lane must agree with sequential stepping.
  TIMESCHUR_LANEWISE_FUNCTION2(pow)
  TIMESCHUR_LANEWISE_FUNCTION2(atan2)
};

#undef TIMESCHUR_PARTS
#undef TIMESCHUR_FOR_PARTS
#undef TIMESCHUR_JOIN_PARTS
#undef TIMESCHUR_EACH_PART
#undef TIMESCHUR_COPY_BY_PARTS
#undef TIMESCHUR_BINARY
#undef TIMESCHUR_ARITHMETIC
#undef TIMESCHUR_FUNCTION
#undef TIMESCHUR_LANEWISE_FUNCTION2

// AVX-512BW adds nothing for doubles, and without optimization GCC rejects xsimd 8's code for it.
using NativeArchitecture = std::conditional_t<std::is_same_v<xsimd::default_arch, xsimd::avx512bw>,
                                              xsimd::avx512dq, xsimd::default_arch>;

/// The widest vectors that the compiler flags allow.
template <int Parts>
using NativePack = Pack<NativeArchitecture, Parts>;

/// The narrower vectors that come with those of 512 bits: AVX with AVX-512, and NEON with SVE.
template <class Architecture>
using NarrowArchitecture =
    std::conditional_t<std::is_base_of_v<xsimd::avx512f, Architecture>, xsimd::avx, xsimd::neon64>;

/// Exactly `Lanes` lanes: 4, 8 or 16.
template <int Lanes, class Architecture,
          class Fitting = std::conditional_t<(xsimd::batch<double, Architecture>::size > Lanes),
                                             NarrowArchitecture<Architecture>, Architecture>>
using PackOf = Pack<Fitting, Lanes / static_cast<int>(xsimd::batch<double, Fitting>::size)>;

template <class Value>
inline constexpr int vectorWidthOf = Value::vectorWidth;
template <>
inline constexpr int vectorWidthOf<double> = 1;

}  // namespace TimeSchur::Details

template <class Architecture, int Parts>
struct Sacado::IsSimdType<TimeSchur::Details::Pack<Architecture, Parts>> {
  static const bool value = true;
};
