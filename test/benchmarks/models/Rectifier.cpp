#include "Rectifier.hpp"

#include "Kernels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels rectifierKernels() { return Details::makePropagator(Rectifier{}); }

}  // namespace TimeSchur::Benchmarks
