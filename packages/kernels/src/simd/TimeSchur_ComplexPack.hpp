#pragma once

#include "simd/TimeSchur_Pack.hpp"

namespace TimeSchur::Details {

/// A complex number in each lane of the pack `Real`.
template <class Real>
struct ComplexPack {
  Real real;
  Real imaginary;

  TIMESCHUR_INLINE friend ComplexPack operator+(const ComplexPack& x, const ComplexPack& y) {
    return {x.real + y.real, x.imaginary + y.imaginary};
  }
  TIMESCHUR_INLINE friend ComplexPack operator-(const ComplexPack& x, const ComplexPack& y) {
    return {x.real - y.real, x.imaginary - y.imaginary};
  }
  TIMESCHUR_INLINE friend ComplexPack operator*(double factor, const ComplexPack& x) {
    return {factor * x.real, factor * x.imaginary};
  }
  TIMESCHUR_INLINE friend ComplexPack operator*(const ComplexPack& x, const ComplexPack& y) {
    return {x.real * y.real - x.imaginary * y.imaginary,
            x.real * y.imaginary + x.imaginary * y.real};
  }
  TIMESCHUR_INLINE ComplexPack reciprocal() const {
    const Real scale = 1.0 / (real * real + imaginary * imaginary);
    return {scale * real, -scale * imaginary};
  }
};

}  // namespace TimeSchur::Details
