#pragma once

// For files that nvcc compiles, with a Kokkos that has CUDA.

#include <cuda_runtime.h>

#include <cstdlib>
#include <stdexcept>

#include "engine/TimeSchur_GpuOf.hpp"
#include "engine/TimeSchur_KokkosSpace.hpp"

namespace TimeSchur::Details {

template <class Unused>
__global__ void emptyKernel() {}

struct CudaSpace : KokkosSpace<Kokkos::Cuda> {
  /// Keeps the GPU of a Kokkos that is running. Otherwise it starts Kokkos, which is then a
  /// module's own, on the GPU whose turn it is. Kokkos would abort where this throws.
  static GpuShare claim(NodeRank node) {
    int count = 0;
    require(cudaGetDeviceCount(&count));
    if (count == 0) require(cudaErrorNoDevice);
    if (!Kokkos::is_initialized()) {
      require(cudaSetDevice(node.rank % count));
      cudaFuncAttributes attributes;
      require(cudaFuncGetAttributes(&attributes, emptyKernel<void>));
      Kokkos::initialize(Kokkos::InitializationSettings()
                             .set_device_id(node.rank % count)
                             .set_disable_warnings(true));
      std::atexit([] { Kokkos::finalize(); });
    }
    const Kokkos::Cuda cuda;
    std::size_t free = 0, total = 0;
    require(cudaSetDevice(cuda.cuda_device()));
    require(cudaMemGetInfo(&free, &total));
    return {cuda.cuda_device_prop().name,
            static_cast<double>(free) / static_cast<double>(divideUp(node.ranks, count))};
  }

 private:
  static void require(cudaError_t status) {
    if (status != cudaSuccess)
      throw std::runtime_error(std::string("CUDA says: ") + cudaGetErrorString(status));
  }
};

}  // namespace TimeSchur::Details
