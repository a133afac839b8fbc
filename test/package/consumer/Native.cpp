#include "Logistic.hpp"
#include "TimeSchur_ModelPropagator.hpp"

Kernels nativeKernels() {
  return {TimeSchur::Details::makePropagator(Logistic<1>{}), xsimd::batch<double>::size};
}
