#include "Experiment.hpp"
#include "LotkaVolterra.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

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
};

}  // namespace

Kernels lotkaVolterraKernels(std::int64_t& jacobians) {
  return Details::makePropagator(CountedLotkaVolterra{{}, &jacobians});
}

}  // namespace TimeSchur::Experiments
