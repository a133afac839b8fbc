#pragma once

#include <Kokkos_Macros.hpp>
#include <cmath>

namespace TimeSchur::Benchmarks {

/// A hardening spring with a quality factor of 5,000, which one tone drives.
struct Resonator {
  static constexpr int size = 2;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    using std::cos;
    dudt[0] = u[1];
    dudt[1] = -2e-4 * u[1] - u[0] - 0.1 * u[0] * u[0] * u[0] + 0.2 * cos(1.3 * t);
  }
};

}  // namespace TimeSchur::Benchmarks
