#pragma once

#include <Kokkos_Macros.hpp>
#include <cmath>

namespace TimeSchur::Benchmarks {

/// A damped, hardening spring that two tones drive.
struct Duffing {
  static constexpr int size = 2;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    using std::cos, std::sin;
    dudt[0] = u[1];
    dudt[1] =
        -0.3 * u[1] - u[0] - 0.2 * u[0] * u[0] * u[0] + (0.5 * cos(1.2 * t) + 0.3 * sin(0.731 * t));
  }
};

}  // namespace TimeSchur::Benchmarks
