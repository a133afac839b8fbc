#pragma once

#include <Kokkos_Macros.hpp>
#include <cmath>

namespace TimeSchur::Testing {

/// A driven, damped oscillator that forgets its start. Its damping follows the velocity with the
/// lag 1 / `rate`, so a large rate makes it stiff.
struct Driven {
  static constexpr int size = 3;
  static constexpr bool vectorize = false;
  double rate = 5;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    using std::cos, std::sin;
    dudt[0] = u[1];
    dudt[1] = -u[2] - u[0] - 0.2 * u[0] * u[0] * u[0] + 0.5 * cos(1.2 * t) + 0.3 * sin(0.731 * t);
    dudt[2] = rate * (u[1] - u[2]);
  }

  template <class Time, class T>
  KOKKOS_FUNCTION void picard(Time /*t*/, const T* u, T* a) const {
    a[1] = 1.0;
    a[3] = -1.0 - 0.2 * u[0] * u[0];
    a[5] = -1.0;
    a[7] = rate;
    a[8] = -rate;
  }
};

/// Lags in a row, with a size known only at run time and the mass matrix diag(2, ..., 2, lastMass).
struct Chain {
  static constexpr bool vectorize = false;
  int links = 5;
  double lastMass = 1;

  KOKKOS_FUNCTION int size() const { return links; }

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    using std::sin;
    dudt[0] = 1 + 0.5 * sin(t) - u[0] * u[0];
    for (int i = 1; i < links; ++i) dudt[i] = 2.0 * (u[i - 1] - u[i]);
  }

  void mass(double* matrix) const {
    for (int i = 0; i < links; ++i) matrix[i * links + i] = i + 1 < links ? 2 : lastMass;
  }
};

}  // namespace TimeSchur::Testing
