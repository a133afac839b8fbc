// What a careful user would write without any library.

#include <memory>
#include <stdexcept>

#include "Contender.hpp"
#include "PlainStep.hpp"
#include "Rotation.hpp"

namespace TimeSchur::Benchmarks {
namespace {

/// Extrapolating the last two points lets one Newton iteration do on a fine grid.
std::vector<double> stepLotkaVolterra(const Case& task, double* trajectory) {
  const LotkaVolterra model;
  const double h = task.finalTime / static_cast<double>(task.steps);
  Populations now{task.initialState.at(0), task.initialState.at(1)};
  Populations before = now;
  for (std::int64_t step = 0, steps = task.steps; step < steps; ++step) {
    const Populations guess{2 * now.prey - before.prey, 2 * now.predators - before.predators};
    before = now;
    now = plainStep(model, h, now, guess);
    if (trajectory == nullptr) continue;
    trajectory[2 * step] = now.prey;
    trajectory[2 * step + 1] = now.predators;
  }
  return {now.prey, now.predators};
}

/// Solves (I - h A) x = u in place. The matrix is near the identity and needs no pivoting.
template <int n>
void solveShifted(double h, double* a, double* u) {
  for (int i = 0; i < n * n; ++i) a[i] = (i % (n + 1) == 0 ? 1 : 0) - h * a[i];
  double inverse[n];
#pragma GCC unroll 4
  for (int k = 0; k < n; ++k) {
    inverse[k] = 1 / a[k * n + k];
#pragma GCC unroll 4
    for (int i = k + 1; i < n; ++i) {
      const double factor = a[i * n + k] * inverse[k];
      for (int j = k + 1; j < n; ++j) a[i * n + j] -= factor * a[k * n + j];
      u[i] -= factor * u[k];
    }
  }
#pragma GCC unroll 4
  for (int i = n - 1; i >= 0; --i) {
    for (int j = n - 1; j > i; --j) u[i] -= a[i * n + j] * u[j];
    u[i] *= inverse[i];
  }
}

std::vector<double> stepRotation(const Case& task, double* trajectory) {
  constexpr int n = Rotation::size;
  const Rotation model;
  const double h = task.finalTime / static_cast<double>(task.steps);
  double u[n];
  for (int i = 0; i < n; ++i) u[i] = task.initialState.at(i);
  for (std::int64_t step = 0, steps = task.steps; step < steps; ++step) {
    double a[n * n];
    model.jacobian(static_cast<double>(step + 1) * h, u, a);
    solveShifted<n>(h, a, u);
    if (trajectory == nullptr) continue;
    for (int i = 0; i < n; ++i) trajectory[n * step + i] = u[i];
  }
  return {u[0], u[1], u[2], u[3]};
}

}  // namespace

Solve makePlainLoop(const Case& task, MPI_Comm /*comm*/) {
  if (task.problem != "Lotka-Volterra" && task.problem != "Rotation") {
    throw std::invalid_argument("There is no plain loop for the problem " + task.problem);
  }
  const auto loop = task.problem == "Rotation" ? stepRotation : stepLotkaVolterra;
  return [=] {
    // Allocated within the timing and left uninitialized, as TimeSchur's is.
    const std::size_t values = task.steps * task.initialState.size();
    const std::unique_ptr<double[]> trajectory(task.has("store") ? new double[values] : nullptr);
    return Answer{loop(task, trajectory.get()), {}, {}};
  };
}

}  // namespace TimeSchur::Benchmarks
