#include "Hires.hpp"

#include "Kernels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels hiresKernels() { return Details::makePropagator(Hires{}); }

}  // namespace TimeSchur::Benchmarks
