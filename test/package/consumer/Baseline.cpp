#include "Logistic.hpp"
#include "TimeSchur_ModelPropagator.hpp"

Kernels baselineKernels() {
  return {TimeSchur::Details::makePropagator(Logistic<0>{}), xsimd::batch<double>::size};
}
