#pragma once

#include "flow/TimeSchur_SensitivityContext.hpp"

namespace TimeSchur::Details {

/// Error control sees the solution alone, so one at rest gets steps that are too long for its
/// derivatives. This takes `step` from `state` whole and in halves, with `tangents` by each of `p`.
/// Returns a parameter whose tangent is grossly off, or -1. `linearization` has one lane.
int unresolvedParameter(const SensitivityContext& context, StepLinearization& linearization,
                        Index step, const double* state, const double* tangents,
                        const std::vector<double>& p);

}  // namespace TimeSchur::Details
