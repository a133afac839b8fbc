#pragma once

#include "model/TimeSchur_Integrator.hpp"

namespace TimeSchur::Details {

/// Multiplies up the dense tangents of `method` along `path`, which has at least one step, and
/// finds how their product settles. Every rank in time repeats it.
Forgetting forgettingAlong(Integrator& integrator, const Settings& settings, Method method,
                           const Path& path);

}  // namespace TimeSchur::Details
