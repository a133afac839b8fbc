#pragma once

namespace TimeSchur::Details {

/// Marks a ModelEvaluator whose Jacobians never change.
struct ConstantLinear {
  virtual ~ConstantLinear() = default;
};

}  // namespace TimeSchur::Details
