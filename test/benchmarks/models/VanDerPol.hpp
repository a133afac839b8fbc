#pragma once

#include <Kokkos_Macros.hpp>

namespace TimeSchur::Benchmarks {

/// The problem VDPOL of the Test Set for IVP Solvers.
struct VanDerPol {
  static constexpr int size = 2;
  double mu = 1000;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time /*t*/, const T* u, T* dudt) const {
    dudt[0] = u[1];
    dudt[1] = mu * (1.0 - u[0] * u[0]) * u[1] - u[0];
  }

  template <class Time, class T>
  KOKKOS_FUNCTION void jacobian(Time /*t*/, const T* u, T* dfdu) const {
    dfdu[1] = 1.0;
    dfdu[2] = -2 * mu * u[0] * u[1] - 1.0;
    dfdu[3] = mu * (1.0 - u[0] * u[0]);
  }
};

}  // namespace TimeSchur::Benchmarks
