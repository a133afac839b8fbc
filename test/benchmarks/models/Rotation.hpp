#pragma once

#include <Kokkos_Macros.hpp>

namespace TimeSchur::Benchmarks {

/// u' = (A + t B) u: a damped rotation whose axes drift. The matrices are full, so that a plain
/// loop has no structure to exploit, and t enters cheaply, so that vectorized sines win nothing.
struct Rotation {
  static constexpr int size = 4;
  static constexpr bool linear = true;
  double a[size * size] = {-0.1, 1,    0.5,  0.2, -1,   -0.2, 0.7,  0.3,
                           -0.5, -0.7, -0.1, 2,   -0.2, -0.3, -2.0, -0.2};
  double b[size * size] = {0.01, 0.2,  -0.1, 0.1, -0.2, 0.02, 0.1,  -0.2,
                           0.1,  -0.1, 0.01, 0.1, -0.1, 0.2,  -0.1, 0.02};

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    for (int i = 0; i < size; ++i) {
      T sum = (a[i * size] + t * b[i * size]) * u[0];
      for (int j = 1; j < size; ++j) sum = sum + (a[i * size + j] + t * b[i * size + j]) * u[j];
      dudt[i] = sum;
    }
  }

  template <class Time, class T>
  KOKKOS_FUNCTION void jacobian(Time t, const T* /*u*/, T* dfdu) const {
    for (int i = 0; i < size * size; ++i) dfdu[i] = a[i] + t * b[i];
  }
};

}  // namespace TimeSchur::Benchmarks
