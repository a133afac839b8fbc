#include "Neuron.hpp"

#include "Kernels.hpp"
#include "sweeps/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels neuronKernels() { return Details::makePropagator(Neuron{}); }

}  // namespace TimeSchur::Benchmarks
