// The loop that one would write for sampled data. It walks the samples and needs no lookup.

#include <array>

#include "Contender.hpp"
#include "QuarterCar.hpp"

namespace TimeSchur::Benchmarks {
namespace {

using State = std::array<double, QuarterCar::size>;

State slopeAt(double ground, const State& u) {
  State slope;
  QuarterCar::slope(ground, u.data(), slope.data());
  return slope;
}

State moved(State u, double h, const State& slope) {
  for (int i = 0; i < QuarterCar::size; ++i) u[i] += h * slope[i];
  return u;
}

/// The classical Runge-Kutta step, while the ground rises linearly.
State step(const State& u, double h, double ground, double rise) {
  const State k1 = slopeAt(ground, u);
  const State k2 = slopeAt(ground + rise / 2, moved(u, h / 2, k1));
  const State k3 = slopeAt(ground + rise / 2, moved(u, h / 2, k2));
  const State k4 = slopeAt(ground + rise, moved(u, h, k3));
  return moved(moved(moved(moved(u, h / 6, k1), h / 3, k2), h / 3, k3), h / 6, k4);
}

}  // namespace

Solve makeSampleLoop(const Case& task, MPI_Comm /*comm*/) {
  return [task, heights = roadHeights(task.finalTime)] {
    const auto samples = static_cast<std::int64_t>(heights.size()) - 1;
    const std::int64_t parts = task.steps / samples;
    const double fraction = 1 / static_cast<double>(parts);
    State u;
    std::copy(task.initialState.begin(), task.initialState.end(), u.begin());
    for (std::int64_t k = 0; k < samples; ++k) {
      const double rise = fraction * (heights[k + 1] - heights[k]);
      double ground = heights[k];
      for (std::int64_t part = 0; part < parts; ++part, ground += rise)
        u = step(u, fraction / QuarterCar::samplesPerSecond, ground, rise);
    }
    return Answer{{u.begin(), u.end()}, {{"steps", task.steps}}, {}};
  };
}

}  // namespace TimeSchur::Benchmarks
