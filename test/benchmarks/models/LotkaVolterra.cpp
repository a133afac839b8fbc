#include "LotkaVolterra.hpp"

#include "Kernels.hpp"
#include "engine/TimeSchur_ModelPropagator.hpp"

namespace TimeSchur::Benchmarks {

Kernels lotkaVolterraKernels() { return Details::makePropagator(LotkaVolterra{}); }

}  // namespace TimeSchur::Benchmarks
