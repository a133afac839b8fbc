#pragma once

#include <Kokkos_Core.hpp>
#include <cmath>

namespace TimeSchur::Benchmarks {

/// Two nonlinear PDEs in one functor, whose kernels are so compiled once.
struct ReactionDiffusion {
  int unknowns;
  bool isPlate;

  KOKKOS_FUNCTION int size() const { return unknowns; }

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    isPlate ? plate(t, u, dudt) : brusselator(u, dudt);
  }

  /// u' = 1 + u^2 v - 4 u + u_xx / 50 and v' = 3 u - u^2 v + v_xx / 50 on (0, 1), with u = 1 and
  /// v = 3 at the ends: the Brusselator. The two alternate.
  template <class T>
  KOKKOS_FUNCTION void brusselator(const T* x, T* f) const {
    const double nodes = unknowns / 2.0 + 1, c = nodes * nodes / 50;
    const T edge[] = {T(1.0), T(3.0)};
    for (int i = 0; i < unknowns; i += 2) {
      const T *left = i > 0 ? x + i - 2 : edge, *right = i + 2 < unknowns ? x + i + 2 : edge;
      const T made = x[i] * x[i] * x[i + 1];
      f[i] = 1.0 + made - 4.0 * x[i] + c * (left[0] - 2.0 * x[i] + right[0]);
      f[i + 1] = 3.0 * x[i] - made + c * (left[1] - 2.0 * x[i + 1] + right[1]);
    }
  }

  /// u' = (u_xx + u_yy) / 10 + u - u^3 + s on the unit square, with u = 0 on the edge, and
  /// s = 4 (1 + sin(2 t)) in one quarter.
  template <class Time, class T>
  KOKKOS_FUNCTION void plate(Time t, const T* u, T* f) const {
    using std::sin;
    const auto side = static_cast<int>(::lround(::sqrt(static_cast<double>(unknowns))));
    const double c = (side + 1) * (side + 1) / 10.0;
    const Time source = 4.0 * (1.0 + sin(2.0 * t));
    for (int y = 0, i = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x, ++i) {
        T sum = -4.0 * u[i];
        if (x > 0) sum += u[i - 1];
        if (x + 1 < side) sum += u[i + 1];
        if (y > 0) sum += u[i - side];
        if (y + 1 < side) sum += u[i + side];
        f[i] = c * sum + u[i] - u[i] * u[i] * u[i];
        if (2 * x < side && 2 * y < side) f[i] += source;
      }
    }
  }
};

}  // namespace TimeSchur::Benchmarks
