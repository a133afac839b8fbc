#include "VanDerPol.hpp"

#include "Kernels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels vanDerPolKernels() { return Details::makePropagator(VanDerPol{}); }

}  // namespace TimeSchur::Benchmarks
