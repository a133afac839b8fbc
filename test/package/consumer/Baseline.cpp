#include "Kernels.hpp"
#include "TimeSchur.hpp"

Kernels baselineKernels() {
  return {TimeSchur::compileKernels(Logistic<0>{}), xsimd::batch<double>::size};
}
