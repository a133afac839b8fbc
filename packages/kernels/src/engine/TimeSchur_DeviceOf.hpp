#pragma once

#include <stdexcept>

#include "adaptive/TimeSchur_SegmentKernels.hpp"
#include "device/TimeSchur_Device.hpp"
#include "sweeps/TimeSchur_ElementMarch.hpp"
#include "sweeps/TimeSchur_Sweep.hpp"
#include "vectors/TimeSchur_CutKernels.hpp"
#include "vectors/TimeSchur_VectorKernels.hpp"

namespace TimeSchur::Details {

/// The kernels that serve every model, compiled for a `Space` such as KokkosSpace. `Base` is a
/// Device.
template <class Space, class Base>
class DeviceOf : public Base {
 public:
  Index concurrency() const override { return Space::concurrency(); }

 protected:
  using Base::Base;

 private:
  void transfer(void* to, const void* from, std::size_t bytes, bool isUpload) const override {
    Space::transfer(to, from, bytes, isUpload);
  }

  void launch(std::string_view label, Index count, const void* kernel,
              void* result) const override {
    if (label == ElementMarch::label) return withFixedWidth<MarchKernel>(count, kernel);
    if (label == BlockProduct::label) return withFixedWidth<BlockProductKernel>(count, kernel);
    const bool isKnown =
        forAny<SetTo, Tile, Scale, Combine, Entrywise, LargestOfEach, CopyCuts, BlockMagnitudes,
               Interpolate, SpansOfSweep, StartSegments, RestartSegments, LargestOfSegments>(
            label, count, kernel) ||
        reduceAny<InnerProduct, MaxNorm, Assess, UnexplainedResidual, CountDueSegments,
                  JudgeSegments, TakeWork, TallySegments>(label, count, kernel, result);
    if (!isKnown) throw std::logic_error("TimeSchur has no kernel " + std::string(label));
  }

  template <class... Kernels>
  static bool forAny(std::string_view label, Index count, const void* kernel) {
    return ((label == Kernels::label &&
             (Space::forEach(count, *static_cast<const Kernels*>(kernel)), true)) ||
            ...);
  }

  template <class... Kernels>
  static bool reduceAny(std::string_view label, Index count, const void* kernel, void* result) {
    return (
        (label == Kernels::label && (Space::reduce(count, *static_cast<const Kernels*>(kernel),
                                                   *static_cast<typename Kernels::Result*>(result)),
                                     true)) ||
        ...);
  }

  /// Blocks up to `widestUnrolled` have kernels that know their width.
  template <template <int> class Kernel, int Width = widestUnrolled>
  static void withFixedWidth(Index count, const void* kernel) {
    const auto& request = *static_cast<const typename Kernel<Width>::Request*>(kernel);
    if constexpr (Width != dynamic) {
      if (request.blocks.width != Width) return withFixedWidth<Kernel, Width - 1>(count, kernel);
    }
    Space::forEach(count, Kernel<Width>{request});
  }
};

}  // namespace TimeSchur::Details
