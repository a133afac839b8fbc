#pragma once

#include <memory>

#include "steps/TimeSchur_SlopeFunction.hpp"
#include "steps/TimeSchur_StepLinearization.hpp"

namespace TimeSchur::Details {

/// M(p) u' = f(t, u, p) at one p.
struct DenseEquations {
  const SlopeFunction* function;
  int size;
  std::vector<double> p;
  std::vector<double> mass;  ///< By rows; empty for the identity.
  std::vector<SlopeFunction::MassSlope> massSlopes;
};

/// With dense matrices in each of 1 or fieldLanes `lanes`. The function must outlive it.
std::unique_ptr<StepLinearization> linearizeDensely(DenseEquations equations, int lanes);

}  // namespace TimeSchur::Details
