#pragma once

#include <Kokkos_Macros.hpp>
#include <cmath>
#include <string>
#include <vector>

namespace TimeSchur::Benchmarks {

/// Duffing's spring with its damping, its two stiffnesses and the size of its first tone as
/// parameters. Any others are the sizes of more tones. The response is the integral of x^2.
struct TunedDuffing {
  static constexpr int size = 2;
  int count = 4;

  std::vector<std::string> parameterNames() const { return std::vector<std::string>(count, "p"); }
  std::vector<double> nominal() const {
    std::vector<double> p{0.3, 1, 0.2, 0.5};
    p.resize(count, 1e-3);
    return p;
  }

  template <class Time, class T, class P>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, const P* p, T* dudt) const {
    using std::cos, std::sin;
    dudt[0] = u[1];
    dudt[1] = p[3] * cos(1.2 * t) + 0.3 * sin(0.731 * t) - p[0] * u[1] -
              (p[1] + p[2] * u[0] * u[0]) * u[0];
    for (int j = 4; j < count; ++j) dudt[1] += p[j] * cos(0.003 * j * t);
  }

  template <class Time, class T, class P>
  KOKKOS_FUNCTION T integrand(Time /*t*/, const T* u, const P* /*p*/) const {
    return u[0] * u[0];
  }
};

}  // namespace TimeSchur::Benchmarks
