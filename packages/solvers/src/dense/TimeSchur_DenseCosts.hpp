#pragma once

#include "model/TimeSchur_Costs.hpp"
#include "settings/TimeSchur_Settings.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Details {

struct GpuCapacity {
  Index threads = 0;
  double bytes = 0;
};

/// The costs of a functor's kernels, from a count of their operations.
class DenseCosts : public Costs {
 public:
  /// On the host, or on `gpu` if there is one. All must outlive this.
  DenseCosts(const ModelInfo& model, const Settings& settings, const Gpu* gpu = nullptr,
             GpuCapacity capacity = {})
      : model_(model), settings_(settings), gpu_(gpu), capacity_(capacity) {}

  const Device& device() const override { return gpu_ != nullptr ? *gpu_ : host(); }
  Index lanes() const override;
  double step() const override;
  double sweep(Method method, const Sweep& sweep) const override;
  double window(const Hierarchy& hierarchy) const override;
  Limits limits() const override;

 private:
  double fittingLanes() const;
  double laneStep(const Scheme& scheme, Tangent tangent) const;

  const ModelInfo& model_;
  const Settings& settings_;
  const Gpu* gpu_;
  GpuCapacity capacity_;
};

}  // namespace TimeSchur::Details
