#pragma once

#include <Kokkos_Macros.hpp>
#include <cmath>

namespace TimeSchur::Benchmarks {

/// Hodgkin and Huxley's axon, with a current that varies.
struct Neuron {
  static constexpr int size = 4;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    using std::exp, std::sin;
    const T &v = u[0], &m = u[1], &h = u[2], &n = u[3];
    const Time current = 6.0 + 6.0 * sin(0.21 * t) + 3.0 * sin(0.0537 * t);
    dudt[0] = current - 120.0 * m * m * m * h * (v - 50.0) - 36.0 * n * n * n * n * (v + 77.0) -
              0.3 * (v + 54.387);
    dudt[1] = 0.1 * (v + 40.0) / (1.0 - exp(-0.1 * (v + 40.0))) * (1.0 - m) -
              4.0 * exp(-(v + 65.0) / 18.0) * m;
    dudt[2] = 0.07 * exp(-0.05 * (v + 65.0)) * (1.0 - h) - h / (1.0 + exp(-0.1 * (v + 35.0)));
    dudt[3] = 0.01 * (v + 55.0) / (1.0 - exp(-0.1 * (v + 55.0))) * (1.0 - n) -
              0.125 * exp(-0.0125 * (v + 65.0)) * n;
  }
};

}  // namespace TimeSchur::Benchmarks
