// Gives nvcc every kernel to compile. Nothing here is linked or run.

#include "Models.hpp"
#include "engine/TimeSchur_GpuOf.hpp"

namespace TimeSchur::Testing {

template <class Kernel>
__global__ void forThread(const Kernel kernel) {
  kernel(threadIdx.x);
}

template <class Kernel>
__global__ void reduceInThread(const Kernel kernel, typename Kernel::Result* total) {
  typename Kernel::Result own;
  kernel(threadIdx.x, own);
  total->join(own);
}

struct NvccSpace {
  static Details::GpuShare claim(Details::NodeRank node);
  static Index concurrency();
  static std::shared_ptr<void> allocate(const char* label, std::size_t bytes);
  static void transfer(void* to, const void* from, std::size_t bytes, bool isUpload);

  template <class Kernel>
  static void forEach(Index count, const Kernel& kernel) {
    forThread<<<1, count>>>(kernel);
  }
  template <class Kernel>
  static void reduce(Index count, const Kernel& kernel, typename Kernel::Result& result) {
    reduceInThread<<<1, count>>>(kernel, &result);
  }
};

Details::GpuOpener* opener(const char* name, std::size_t bytes) {
  return Details::openerOf<NvccSpace, Driven, Chain>(name, bytes);
}

}  // namespace TimeSchur::Testing
