#pragma once

#include <memory>
#include <typeinfo>

#include "adaptive/TimeSchur_Burst.hpp"
#include "sweeps/TimeSchur_Sweep.hpp"

namespace TimeSchur::Details {

/// A GPU with the kernels of one model. Everything that a request points to is in its memory.
class Gpu : public Device {
 public:
  /// What this rank may fill with a window, beside the kernels' scratch memory.
  virtual double usableBytes() const = 0;
  virtual void advance(const Scheme& scheme, const Sweep& sweep) const = 0;
  virtual void advanceAdaptively(const Scheme& scheme, const Burst& burst) const = 0;

 protected:
  Gpu() : Device(false) {}
};

/// This process among those of the solver on its node, which share out the GPUs.
struct NodeRank {
  int rank = 0;
  int ranks = 1;
};

/// Opens a GPU for the functor at `model`. Throws a std::exception that says why it cannot.
using GpuOpener = std::shared_ptr<const Gpu>(const void* model, NodeRank node);

/// The functors that a module has kernels for. Each is registered before main() runs.
bool registerGpuKernels(const std::type_info& model, GpuOpener* open);
GpuOpener* findGpuKernels(const std::type_info& model);

/// Runs a request whose device is a Gpu, for a model of `size` unknowns. Copies to it what the
/// request has on the host.
void advanceOnGpu(const Scheme& scheme, Sweep sweep, int size);
void advanceOnGpu(const Scheme& scheme, Burst burst, int size);

}  // namespace TimeSchur::Details
