#pragma once

// Kernels on plain vectors, for each entry unless they say otherwise.

#include <string_view>

#include "simd/TimeSchur_Lanes.hpp"

namespace TimeSchur::Details {

/// y = value
struct SetTo {
  static constexpr std::string_view label = "TimeSchur::setTo";
  double* y;
  double value;

  TIMESCHUR_INLINE void operator()(Index i) const { y[i] = value; }
};

/// y = the `width` entries of `pattern`, over and over
struct Tile {
  static constexpr std::string_view label = "TimeSchur::tile";
  double* y;
  const double* pattern;
  Index width;

  TIMESCHUR_INLINE void operator()(Index i) const { y[i] = pattern[i % width]; }
};

/// y = alpha a
struct Scale {
  static constexpr std::string_view label = "TimeSchur::scale";
  double* y;
  double alpha;
  const double* a;

  TIMESCHUR_INLINE void operator()(Index i) const { y[i] = alpha * a[i]; }
};

/// y = alpha a + beta b
struct Combine {
  static constexpr std::string_view label = "TimeSchur::combine";
  double* y;
  double alpha;
  const double* a;
  double beta;
  const double* b;

  TIMESCHUR_INLINE void operator()(Index i) const { y[i] = alpha * a[i] + beta * b[i]; }
};

/// y = |a|, 1 / a or a b
struct Entrywise {
  static constexpr std::string_view label = "TimeSchur::entrywise";
  enum class Operation { Magnitude, Reciprocal, Product };
  double* y;
  Operation operation;
  const double* a;
  const double* b = nullptr;

  TIMESCHUR_INLINE void operator()(Index i) const {
    y[i] = operation == Operation::Magnitude    ? magnitude(a[i])
           : operation == Operation::Reciprocal ? 1 / a[i]
                                                : a[i] * b[i];
  }
};

/// For each column of a matrix of `rows` rows, `stride` apart: y = its largest magnitude.
struct LargestOfEach {
  static constexpr std::string_view label = "TimeSchur::largestOfEach";
  double* y;
  const double* a;
  Index rows;
  Index stride;

  TIMESCHUR_INLINE void operator()(Index column) const {
    double largest = 0;
    for (Index k = 0; k < rows; ++k) largest = larger(largest, magnitude(a[k * stride + column]));
    y[column] = largest;
  }
};

struct Sum {
  double value = 0;
  TIMESCHUR_INLINE void join(const Sum& other) { value += other.value; }
};

/// Of numbers that are not negative.
struct Maximum {
  double value = 0;
  TIMESCHUR_INLINE void join(const Maximum& other) { value = larger(value, other.value); }
};

/// The sum of a b, or of |a| if b is null.
struct InnerProduct {
  static constexpr std::string_view label = "TimeSchur::innerProduct";
  using Result = Sum;
  const double* a;
  const double* b;

  TIMESCHUR_INLINE void operator()(Index i, Sum& sum) const {
    sum.join({b != nullptr ? a[i] * b[i] : magnitude(a[i])});
  }
};

/// The largest |a|, with NaN as infinity.
struct MaxNorm {
  static constexpr std::string_view label = "TimeSchur::maxNorm";
  using Result = Maximum;
  const double* a;

  TIMESCHUR_INLINE void operator()(Index i, Maximum& largest) const {
    largest.join({isFinite(a[i]) ? magnitude(a[i]) : HUGE_VAL});
  }
};

}  // namespace TimeSchur::Details
