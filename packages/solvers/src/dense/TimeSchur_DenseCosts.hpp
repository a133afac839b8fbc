#pragma once

#include "model/TimeSchur_Costs.hpp"
#include "settings/TimeSchur_Settings.hpp"
#include "sweeps/TimeSchur_Propagator.hpp"

namespace TimeSchur::Details {

/// The costs of a functor's kernels, from a count of their operations.
class DenseCosts : public Costs {
 public:
  /// Both must outlive this.
  DenseCosts(const ModelInfo& model, const Settings& settings)
      : model_(model), settings_(settings) {}

  Index lanes() const override { return Index{model_.lanes} * concurrency(); }
  double step() const override;
  double sweep(Method method, const Sweep& sweep) const override;
  double window(const Hierarchy& hierarchy) const override;
  Limits limits() const override;

 private:
  const ModelInfo& model_;
  const Settings& settings_;
};

}  // namespace TimeSchur::Details
