#include "Resonator.hpp"

#include "Kernels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels resonatorKernels() { return Details::makePropagator(Resonator{}); }

}  // namespace TimeSchur::Benchmarks
