#pragma once

// What the models that step by a Scheme have in common.

#include <functional>
#include <vector>

#include "adaptive/TimeSchur_Method.hpp"
#include "settings/TimeSchur_Settings.hpp"
#include "sweeps/TimeSchur_Sweep.hpp"

namespace TimeSchur::Details {

/// Alexander's L-stable method of order 3, which is safe on stiff problems.
const Scheme& predictorScheme();

const Scheme& schemeOf(Method method, const Settings& settings);

/// TimeModel::interpolate() for a model that `advance` steps by a scheme: one shorter step, which
/// keeps the order and the constraints, or the scheme's own polynomial.
void interpolateByScheme(const Scheme& stepper, const StepSpan& step, double t,
                         std::vector<double>& state,
                         const std::function<void(const Scheme&, const Sweep&)>& advance);

}  // namespace TimeSchur::Details
