#include "Kepler.hpp"

#include "Kernels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels keplerKernels() { return Details::makePropagator(Kepler{}); }

}  // namespace TimeSchur::Benchmarks
