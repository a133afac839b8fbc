#include "Reactor.hpp"

#include "Kernels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels reactorKernels() { return Details::makePropagator(Reactor{}); }

}  // namespace TimeSchur::Benchmarks
