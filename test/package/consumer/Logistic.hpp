#pragma once

#include <Kokkos_Macros.hpp>
#include <cmath>

/// u' = sin(t) u (1 - u). The sine brings in xsimd's functions, which are not always inlined.
/// Each file takes its own `Copy`, or the linker would keep the kernels of just one.
template <int Copy>
struct Logistic {
  static constexpr int size = 1;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    using std::sin;
    dudt[0] = sin(t) * u[0] * (1.0 - u[0]);
  }
};
