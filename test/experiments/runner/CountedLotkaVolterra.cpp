#include "Experiment.hpp"
#include "LotkaVolterra.hpp"
#include "TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Experiments {
namespace {

struct CountedLotkaVolterra : Benchmarks::LotkaVolterra {
  static constexpr bool vectorize = false;
  std::int64_t* jacobians;

  template <class Time, class T>
  KOKKOS_FUNCTION void jacobian(Time t, const T* u, T* dfdu) const {
    ++*jacobians;
    LotkaVolterra::jacobian(t, u, dfdu);
  }

  // The paper does not give its splitting. The one off the diagonal diverges.
  template <class Time, class T>
  KOKKOS_FUNCTION void picard(Time /*t*/, const T* u, T* a) const {
    a[0] = alpha - beta * u[1];
    a[3] = delta * u[0] - gamma;
  }
};

}  // namespace

Kernels lotkaVolterraKernels(std::int64_t& jacobians) {
  return Details::makePropagator(CountedLotkaVolterra{{}, &jacobians});
}

}  // namespace TimeSchur::Experiments
