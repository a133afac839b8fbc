#include "Neuron.hpp"

#include "Kernels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels neuronKernels() { return Details::makePropagator(Neuron{}); }

}  // namespace TimeSchur::Benchmarks
