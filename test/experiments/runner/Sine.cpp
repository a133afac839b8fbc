#include "Experiment.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Experiments {
namespace {

struct Sine {
  static constexpr int size = 1;
  static constexpr bool vectorize = false;
  double weight;

  template <class Time, class T>
  KOKKOS_FUNCTION void operator()(Time t, const T* u, T* dudt) const {
    dudt[0] = cos(t) + weight * (u[0] * u[0] - sin(t) * sin(t));
  }
};

}  // namespace

Kernels sineKernels(double weight) { return Details::makePropagator(Sine{weight}); }

}  // namespace TimeSchur::Experiments
