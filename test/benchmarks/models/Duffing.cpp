#include "Duffing.hpp"

#include "Kernels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels duffingKernels() { return Details::makePropagator(Duffing{}); }

}  // namespace TimeSchur::Benchmarks
