#include "Ring.hpp"

#include "Kernels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels ringOfFourKernels() { return Details::makePropagator(Ring<FixedSize<4>>{}); }

}  // namespace TimeSchur::Benchmarks
