#include "sweeps/TimeSchur_Gpu.hpp"

#include <map>
#include <typeindex>

namespace TimeSchur::Details {
namespace {

std::map<std::type_index, GpuOpener*>& gpuKernels() {
  static std::map<std::type_index, GpuOpener*> registered;
  return registered;
}

/// Points the options at copies on `device`, which last as long as this.
class UploadedOptions {
 public:
  UploadedOptions(StageOptions& options, Index size, const Device& device)
      : magnitudes_(uploaded(options.magnitudes, size, device)),
        mass_(uploaded(options.mass, size * size, device)),
        inverseMass_(uploaded(options.inverseMass, size * size, device)),
        modes_(uploaded(options.modes, 1, device)) {
    options.magnitudes = magnitudes_.data();
    options.mass = mass_.data();
    options.inverseMass = inverseMass_.data();
    options.modes = modes_.data();
  }

 private:
  Array magnitudes_;
  Array mass_;
  Array inverseMass_;
  ArrayOf<StageModes> modes_;
};

}  // namespace

bool registerGpuKernels(const std::type_info& model, GpuOpener* open) {
  return gpuKernels().emplace(model, open).second;
}

GpuOpener* findGpuKernels(const std::type_info& model) {
  const auto found = gpuKernels().find(model);
  return found != gpuKernels().end() ? found->second : nullptr;
}

void advanceOnGpu(const Scheme& scheme, Sweep sweep, int size) {
  const auto& gpu = static_cast<const Gpu&>(*sweep.device);
  const UploadedOptions options(sweep.stageOptions, size, gpu);
  sweep.grid = sweep.grid.on(gpu, sweep.firstStep - scheme.history, sweep.endStep + 1);
  gpu.advance(scheme, sweep);
}

void advanceOnGpu(const Scheme& scheme, Burst burst, int size) {
  const auto& gpu = static_cast<const Gpu&>(*burst.device);
  const UploadedOptions options(burst.stageOptions, size, gpu);
  const Array absolute = uploaded(burst.tolerances.absolute, size, gpu);
  const Array switches = uploaded(burst.switches.times, burst.switches.count, gpu);
  burst.tolerances.absolute = absolute.data();
  burst.switches.times = switches.data();
  gpu.advanceAdaptively(scheme, burst);
}

}  // namespace TimeSchur::Details
