#include "Ring.hpp"

#include "Kernels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels ringKernels(int size) { return Details::makePropagator(Ring<RunTimeSize>{{size}}); }

}  // namespace TimeSchur::Benchmarks
