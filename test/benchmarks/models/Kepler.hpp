#pragma once

#include <Kokkos_Macros.hpp>
#include <cmath>

namespace TimeSchur::Benchmarks {

/// An orbit, which forgets nothing.
struct Kepler {
  static constexpr int size = 4;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time /*t*/, const T* u, T* dudt) const {
    using std::sqrt;
    const T square = u[0] * u[0] + u[1] * u[1];
    const T pull = -1.0 / (square * sqrt(square));
    dudt[0] = u[2];
    dudt[1] = u[3];
    dudt[2] = pull * u[0];
    dudt[3] = pull * u[1];
  }
};

}  // namespace TimeSchur::Benchmarks
