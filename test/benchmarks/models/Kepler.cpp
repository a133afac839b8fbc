#include "Kepler.hpp"

#include "Kernels.hpp"
#include "sweeps/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels keplerKernels() { return Details::makePropagator(Kepler{}); }

}  // namespace TimeSchur::Benchmarks
