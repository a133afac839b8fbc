#pragma once

#include <Kokkos_Macros.hpp>
#include <random>
#include <vector>

#include "TimeSchur_Table.hpp"

namespace TimeSchur::Benchmarks {

/// A wheel and its share of the body, on a hardening spring and a damper that is softer in bump.
/// The state is the height and the speed of each.
struct QuarterCar {
  static constexpr int size = 4;
  static constexpr double samplesPerSecond = 1000;
  Table road;

  template <class Height, class T>
  KOKKOS_FUNCTION static void slope(Height ground, const T* u, T* dudt) {
    const T travel = u[0] - u[2], speed = u[1] - u[3];
    const T force = travel * (2e4 + 3e6 * travel * travel) + speed * (1500 + 300 * speed);
    dudt[0] = u[1];
    dudt[1] = force * (-1.0 / 300);
    dudt[2] = u[3];
    dudt[3] = (force + 1.8e5 * (ground - u[2])) * (1.0 / 40);
  }

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    slope(road(t), u, dudt);
  }
};

/// The heights of a rough road, from time 0 to `span`: filtered noise, the same in every run.
inline std::vector<double> roadHeights(double span) {
  std::mt19937 random(1);
  std::vector<double> heights(std::llround(span * QuarterCar::samplesPerSecond) + 1, 0.0);
  for (std::size_t k = 1; k < heights.size(); ++k)
    heights[k] = 0.995 * heights[k - 1] + 3e-3 * (static_cast<double>(random()) * 0x1p-32 - 0.5);
  return heights;
}

inline std::vector<double> roadTimes(double span) {
  std::vector<double> times(std::llround(span * QuarterCar::samplesPerSecond) + 1);
  for (std::size_t k = 0; k < times.size(); ++k)
    times[k] = static_cast<double>(k) / QuarterCar::samplesPerSecond;
  return times;
}

}  // namespace TimeSchur::Benchmarks
