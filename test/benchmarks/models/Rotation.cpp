#include "Rotation.hpp"

#include "Kernels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels rotationKernels() { return Details::makePropagator(Rotation{}); }

}  // namespace TimeSchur::Benchmarks
