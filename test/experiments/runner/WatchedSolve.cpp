#include "WatchedSolve.hpp"

#include "SolverInput.hpp"
#include "TimeSchur_Solver.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Experiments {
namespace {

struct WatchedKernels : Details::ForwardingPropagator {
  WatchedKernels(const Kernels& kernels, Watcher watcher)
      : ForwardingPropagator(kernels), watcher(std::move(watcher)) {}
  void advance(const Details::Scheme& scheme, const Details::Sweep& sweep) const override {
    watcher(sweep,
            [&](const Details::Sweep& part) { ForwardingPropagator::advance(scheme, part); });
  }

  Watcher watcher;
};

}  // namespace

Result solveWatched(const Request& request, const Kernels& kernels, const Watcher& watcher) {
  const auto watched = std::make_shared<WatchedKernels>(kernels, watcher);
  Result result =
      Solver(oneRank(), Kernels(watched), parametersOf(request)).solve(lotkaVolterraStart());
  if (!result.converged) throw std::runtime_error(result.message);
  return result;
}

}  // namespace TimeSchur::Experiments
