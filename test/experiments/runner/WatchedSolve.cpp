#include "WatchedSolve.hpp"

#include "SolverInput.hpp"
#include "TimeSchur_Solver.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Experiments {
namespace {

struct WatchedKernels : Details::Propagator {
  const Details::ModelInfo& info() const override { return kernels->info(); }
  void advance(const Details::Scheme& scheme, const Details::Sweep& sweep) const override {
    watcher(sweep, [&](const Details::Sweep& part) { kernels->advance(scheme, part); });
  }
  void advanceAdaptively(const Details::Scheme& scheme,
                         const Details::Burst& burst) const override {
    kernels->advanceAdaptively(scheme, burst);
  }
  void linearize(double t, const double* u, double* f, double* jacobian) const override {
    kernels->linearize(t, u, f, jacobian);
  }

  Kernels kernels;
  Watcher watcher;
};

}  // namespace

Result solveWatched(const Request& request, const Kernels& kernels, const Watcher& watcher) {
  const auto watched = std::make_shared<WatchedKernels>();
  watched->kernels = kernels;
  watched->watcher = watcher;
  Result result =
      Solver(oneRank(), Kernels(watched), parametersOf(request)).solve(lotkaVolterraStart());
  if (!result.converged) throw std::runtime_error(result.message);
  return result;
}

}  // namespace TimeSchur::Experiments
