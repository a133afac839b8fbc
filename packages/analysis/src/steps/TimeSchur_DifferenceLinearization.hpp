#pragma once

#include <memory>

#include "model/TimeSchur_Discretization.hpp"
#include "steps/TimeSchur_StepLinearization.hpp"

namespace TimeSchur::Details {

/// For a model without a Jacobian: central differences of its steps, in one lane. It has no
/// parameters and no adjoint. `discretization` must outlive it. Collective in space.
std::unique_ptr<StepLinearization> linearizeByDifferences(const Discretization& discretization);

}  // namespace TimeSchur::Details
