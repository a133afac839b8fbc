#pragma once

#include <Kokkos_Macros.hpp>

namespace TimeSchur::Benchmarks {

/// The problem HIRES of the Test Set for IVP Solvers.
struct Hires {
  static constexpr int size = 8;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time /*t*/, const T* u, T* dudt) const {
    const T binding = 280.0 * u[5] * u[7];
    dudt[0] = 0.43 * u[1] - 1.71 * u[0] + 8.32 * u[2] + 0.0007;
    dudt[1] = 1.71 * u[0] - 8.75 * u[1];
    dudt[2] = 0.43 * u[3] - 10.03 * u[2] + 0.035 * u[4];
    dudt[3] = 8.32 * u[1] + 1.71 * u[2] - 1.12 * u[3];
    dudt[4] = 0.43 * (u[5] + u[6]) - 1.745 * u[4];
    dudt[5] = 0.69 * (u[3] + u[6]) + 1.71 * u[4] - 0.43 * u[5] - binding;
    dudt[6] = binding - 1.81 * u[6];
    dudt[7] = 1.81 * u[6] - binding;
  }

  template <class Time, class T>
  KOKKOS_FUNCTION void jacobian(Time /*t*/, const T* u, T* dfdu) const {
    const auto at = [dfdu](int row, int column) -> T& { return dfdu[row * size + column]; };
    at(0, 0) = -1.71, at(0, 1) = 0.43, at(0, 2) = 8.32;
    at(1, 0) = 1.71, at(1, 1) = -8.75;
    at(2, 2) = -10.03, at(2, 3) = 0.43, at(2, 4) = 0.035;
    at(3, 1) = 8.32, at(3, 2) = 1.71, at(3, 3) = -1.12;
    at(4, 4) = -1.745, at(4, 5) = 0.43, at(4, 6) = 0.43;
    at(5, 3) = 0.69, at(5, 4) = 1.71, at(5, 6) = 0.69;
    at(5, 5) = -280.0 * u[7] - 0.43, at(5, 7) = -280.0 * u[5];
    at(6, 5) = 280.0 * u[7], at(6, 6) = -1.81, at(6, 7) = 280.0 * u[5];
    at(7, 5) = -280.0 * u[7], at(7, 6) = 1.81, at(7, 7) = -280.0 * u[5];
  }
};

}  // namespace TimeSchur::Benchmarks
