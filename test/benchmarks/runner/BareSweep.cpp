#include <algorithm>

#include "KernelsByName.hpp"
#include "grid/TimeSchur_Hierarchy.hpp"
#include "steppers/TimeSchur_Collocation.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Benchmarks {

Solve makeBareSweep(const Case& task, MPI_Comm /*comm*/) {
  using namespace Details;
  const Kernels kernels = kernelsOf(task);
  const Scheme backwardEuler = Scheme::rungeKutta(Tableaus::radauIIA(1));
  const int size = kernels->info().size;

  Sweep sweep;
  sweep.grid = TimeGrid::byCount(0, task.finalTime, task.steps);
  sweep.stride = divideUp(task.steps, task.options.at("subdomains"));
  sweep.segments = divideUp(task.steps, sweep.stride);
  sweep.endStep = task.steps;

  const Array cuts = allocate("cuts", sweep.segments * size);
  std::copy_n(task.initialState.data(), size, cuts.data());
  for (Index k = 0; k + 1 < sweep.segments; ++k) {
    Sweep one = sweep;
    one.segments = 1;
    one.firstStep = k * sweep.stride;
    one.starts = &cuts(k * size);
    one.ends = &cuts((k + 1) * size);
    kernels->advance(backwardEuler, one);
  }

  const Array ends = allocate("ends", sweep.segments * size);
  return [=]() mutable {
    sweep.starts = cuts.data();
    sweep.ends = ends.data();
    kernels->advance(backwardEuler, sweep);
    const double* last = &ends((sweep.segments - 1) * size);
    return Answer{{last, last + size}, {}, {}};
  };
}

}  // namespace TimeSchur::Benchmarks
