#pragma once

#include <Kokkos_Macros.hpp>

namespace TimeSchur::Driver {

/// Prey u[0] and predators u[1], with the numbers of Badia and Olm.
struct LotkaVolterra {
  static constexpr int size = 2;
  double alpha = 3, beta = 0.2, gamma = 2, delta = 0.1;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time /*t*/, const T* u, T* dudt) const {
    dudt[0] = (alpha - beta * u[1]) * u[0];
    dudt[1] = (delta * u[0] - gamma) * u[1];
  }

  template <class Time, class T>
  KOKKOS_FUNCTION void jacobian(Time /*t*/, const T* u, T* dfdu) const {
    dfdu[0] = alpha - beta * u[1];
    dfdu[1] = -beta * u[0];
    dfdu[2] = delta * u[1];
    dfdu[3] = delta * u[0] - gamma;
  }

  // The other splitting, with the products off the diagonal, makes Picard's iteration diverge.
  template <class Time, class T>
  KOKKOS_FUNCTION void picard(Time /*t*/, const T* u, T* a) const {
    a[0] = alpha - beta * u[1];
    a[3] = delta * u[0] - gamma;
  }
};

}  // namespace TimeSchur::Driver
