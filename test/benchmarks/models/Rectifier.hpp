#pragma once

#include <Kokkos_Macros.hpp>
#include <cmath>

#include "TimeSchur_Select.hpp"

namespace TimeSchur::Benchmarks {

/// A diode, a capacitor and an inductive load, on a modulated source.
struct Rectifier {
  static constexpr int size = 2;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    using std::exp, std::log, std::sin;
    const Time source = 5.0 * sin(2000 * M_PI * t) * (1.0 + 0.5 * sin(14 * M_PI * t));
    const T bias = (source - u[0] - 0.6) / 0.026;
    const T limited = select<T>(bias < 600.0, bias, 600.0);
    dudt[0] = 1e5 * (0.013 * log(1.0 + exp(limited)) - u[1]);
    dudt[1] = 100.0 * (u[0] - 200.0 * u[1]);
  }
};

}  // namespace TimeSchur::Benchmarks
