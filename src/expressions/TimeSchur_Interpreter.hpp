#pragma once

#include <cmath>

#include "expressions/TimeSchur_Exponentials.hpp"
#include "expressions/TimeSchur_Tape.hpp"
#include "simd/TimeSchur_Pack.hpp"

namespace TimeSchur::Expressions {

/// The packs on which tapes run: several vectors, so that choosing an instruction costs less than
/// doing it. Unrolled kernels would run out of registers with the wide one.
using NarrowPack = Details::NativePack<2>;
using WidePack = Details::NativePack<4>;

/// a - b quotient, where quotient = floor(a / b). It is 0 where a / b was rounded up to a whole
/// number, which would give the difference the wrong sign.
template <class Value>
TIMESCHUR_INLINE Value remainderGiven(const Value& a, const Value& b, const Value& quotient) {
  using Details::blend;
  const Value rest = a - b * quotient;
  return blend(rest * b < Value(0.0), Value(0.0), rest);
}

/// The functions that cost so much that a call does not matter.
template <class Value>
__attribute__((noinline)) KOKKOS_FUNCTION void transcendental(Operation operation, const Value& a,
                                                              const Value& b, Value& result) {
  // clang-format off
  switch (operation) {
    case Operation::Power: result = pow(a, b); break;
    case Operation::Atan2: result = atan2(a, b); break;
    case Operation::Exp: result = exp(a); break;
    case Operation::Log: result = log(a); break;
    case Operation::Log10: result = log10(a); break;
    case Operation::Sin: result = sin(a); break;
    case Operation::Cos: result = cos(a); break;
    case Operation::Tan: result = tan(a); break;
    case Operation::Asin: result = asin(a); break;
    case Operation::Acos: result = acos(a); break;
    case Operation::Atan: result = atan(a); break;
    case Operation::Sinh: result = sinh(a); break;
    case Operation::Cosh: result = cosh(a); break;
    case Operation::Tanh: result = tanh(a); break;
    case Operation::Erf: result = erf(a); break;
    case Operation::Log1p: result = log1p(a); break;
    case Operation::Expm1: result = expm1Given(a, b); break;
    case Operation::Bernoulli: result = bernoulli(a); break;
    case Operation::BernoulliSlope: result = bernoulliSlope(a, b); break;
    default: result = +Details::notANumber;
  }
  // clang-format on
}

/// Runs the instructions of a tape, in every lane of `Value`.
template <class Value>
__attribute__((noinline)) KOKKOS_FUNCTION void execute(const Instruction* next,
                                                       const Instruction* end, Value* registers) {
  using Details::blend;
  using Details::magnitude;
  for (; next != end; ++next) {
    const Value& a = registers[next->operands[0]];
    const Value& b = registers[next->operands[1]];
    const Value& c = registers[next->operands[2]];
    Value& result = registers[next->result];
    const double k = next->number;
    // clang-format off
    switch (next->operation) {
      case Operation::Constant: result = k; break;
      case Operation::Affine: result = k * a + next->offset; break;
      case Operation::AddScaled: result = k * a + b; break;
      case Operation::Product: result = k * a * b; break;
      case Operation::AddProduct: result = k * a * b + c; break;
      case Operation::Divide: result = a / b; break;
      case Operation::Less: result = blend(a < b, Value(1.0), Value(0.0)); break;
      case Operation::LessEqual: result = blend(a <= b, Value(1.0), Value(0.0)); break;
      case Operation::Equal: result = blend(a == b, Value(1.0), Value(0.0)); break;
      case Operation::Select: result = blend(a == Value(0.0), c, b); break;
      case Operation::Abs: result = magnitude(a); break;
      case Operation::Sqrt: result = sqrt(a); break;
      case Operation::Floor: result = floor(a); break;
      case Operation::Remainder: result = remainderGiven(a, b, c); break;
      default: transcendental(next->operation, a, b, result);
    }
    // clang-format on
  }
}

// Compiled once, without fused multiply-adds. Device code needs the definition in each file.
#if !defined(__CUDACC__) && !defined(__HIPCC__)
extern template void execute(const Instruction*, const Instruction*, double*);
extern template void execute(const Instruction*, const Instruction*, NarrowPack*);
extern template void execute(const Instruction*, const Instruction*, WidePack*);
#endif

}  // namespace TimeSchur::Expressions
