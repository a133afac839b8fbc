#pragma once

#include <Kokkos_Macros.hpp>
#include <cmath>

namespace TimeSchur::Benchmarks {

/// Robertson's stiff reactions in a stirred tank, whose feed varies.
struct Reactor {
  static constexpr int size = 3;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    using std::sin;
    const T exchange = 1e4 * u[1] * u[2] - 0.04 * u[0];
    const T loss = 3e7 * u[1] * u[1];
    dudt[0] = exchange + 0.1 * (1.0 + 0.5 * sin(0.3 * t) + 0.3 * sin(0.071 * t) - u[0]);
    dudt[1] = -exchange - loss - 0.1 * u[1];
    dudt[2] = loss - 0.1 * u[2];
  }

  template <class Time, class T>
  KOKKOS_FUNCTION void jacobian(Time /*t*/, const T* u, T* dfdu) const {
    dfdu[0] = -0.14;
    dfdu[1] = 1e4 * u[2];
    dfdu[2] = 1e4 * u[1];
    dfdu[3] = 0.04;
    dfdu[4] = -1e4 * u[2] - 6e7 * u[1] - 0.1;
    dfdu[5] = -1e4 * u[1];
    dfdu[7] = 6e7 * u[1];
    dfdu[8] = -0.1;
  }
};

}  // namespace TimeSchur::Benchmarks
