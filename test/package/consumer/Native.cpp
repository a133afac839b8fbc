#include "Kernels.hpp"
#include "TimeSchur.hpp"

Kernels nativeKernels() {
  return {TimeSchur::compileKernels(Logistic<1>{}), xsimd::batch<double>::size};
}
